// The runs and the shipped meshes of release 0.1.0 still open.
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/runs.js";
import { meshFingerprint } from "./fingerprint.js";
import { CASES, installInto, readAnswers, SHIPPED } from "./release.js";

const answers = readAnswers();
const build = installInto(scratch()(), ROOT);

test.each(CASES)("the release's run of %s is drawn, and resumes on the GPU", (name) => {
  expect(() => build.teno(`plot ${name}`)).not.toThrow();
  const summary = build.report(`run ${name}.toml --out ${name} --resume --backend gpu`);
  expect(summary).toMatchObject({ status: "finished", backend: "gpu", resumedFrom: 3 });
});

test.each(SHIPPED)("the shipped case %s keeps its mesh, so that its checkpoints open", async (name) => {
  expect(await meshFingerprint(name)).toEqual(answers.shippedMeshes[name]);
});
