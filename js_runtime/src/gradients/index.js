// What differentiated code may name, whichever language it came from.

import "./vector-families.js";

export { distributionOf, isDistribution, scoreOf } from "./densities.js";
export * from "./scalar-families.js";
export { SLOPES } from "./scalars.js";
export { chained, edge, node, plain, seed } from "./tape.js";
