import { survey } from "./survey.js";

await survey(600);
