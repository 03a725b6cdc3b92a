// This folder is AssemblyScript, which the build compiles to WebAssembly. It holds the set-up's dense loops,
// which run about five times faster with SIMD and no bounds checks than they do in JavaScript.

export * from "./least-squares";
export * from "./quantise";
export * from "./walk";
