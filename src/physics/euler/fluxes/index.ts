/** The choices of `scheme.flux`, the default first. Each is the function NAME_flux of a .wgsl file here. */
export const FLUX_NAMES = ["hll-hllc", "hll", "hllc", "rusanov"] as const;
