export * from "./elementwise.js";
export * from "./linear-algebra.js";
export * from "./tensor.js";
