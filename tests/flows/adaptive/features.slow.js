import { test } from "vitest";
import { CLOSED, OPEN } from "./cases.js";
import { expectConserved, expectLikeOracle } from "./features.js";

test.each(Object.keys(CLOSED))("regrids conserve with %s", (name) => expectConserved(name, "gpu"));

test.each(Object.keys({ ...CLOSED, ...OPEN }))("the device follows f64 with %s", expectLikeOracle);
