// The `coreppl` bundle: every name that compiled CorePPL uses.
export * from "../core.js";
export * from "./data.js";
export * from "./distributions.js";
export * from "./effects.js";
export * from "./infer.js";
export * from "./numbers.js";
export * from "./ode.js";
export * from "./outside.js";
export * from "./report.js";
export { seqArray, seqOf } from "./rope.js";
export * from "./sequences.js";
export { plainValue } from "./shapes.js";
export * from "./text.js";
export * from "./wiener.js";
