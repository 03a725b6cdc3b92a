import { hll } from "./hll.ts";
import { hllc } from "./hllc.ts";
import { rusanov } from "./rusanov.ts";

/** By `scheme.flux`. The first is the default. */
export const FLUXES = { hll, hllc, rusanov };
