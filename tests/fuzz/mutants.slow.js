import { survey } from "./survey.js";

await survey(Number(process.env.TENO_TEST_MUTANTS ?? 50_000), { isVerbose: true });
