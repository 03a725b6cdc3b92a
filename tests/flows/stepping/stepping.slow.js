import { describe } from "vitest";
import { testSteps } from "./step-checks.js";

describe("on the gpu back end", () => testSteps("gpu", 2e-6));
