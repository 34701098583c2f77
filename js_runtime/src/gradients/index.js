// What differentiated code may name, whichever language it came from.

export { isDistribution, scoreOf } from "./densities.js";
export * from "./scalar-families.js";
export { SLOPES } from "./scalars.js";
export { edge, node, plain, seed } from "./tape.js";
export { distributionOf } from "./values.js";
