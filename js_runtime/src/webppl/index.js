// Everything that a compiled WebPPL program can name.

export * from "../core.js";
export * from "./arrays.js";
export * from "./assertions.js";
export * from "./distributions.js";
export * from "./environment.js";
export * from "./expectation.js";
export { drawPosition, Position } from "./families/position.js";
export { drawUniform, scoreUniform, Uniform } from "./families/uniform.js";
export * from "./infer.js";
export * from "./language.js";
export * from "./memo.js";
export * from "./observations.js";
export * from "./output.js";
export { ownFields } from "./own-fields.js";
export * from "./packages/convention.js";
export * from "./packages/loading.js";
export * from "./probability.js";
export * from "./tensor-functions.js";
export * from "./util.js";
export * from "./viz.js";
