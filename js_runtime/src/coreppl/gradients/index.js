// The runtime of a program that asks for gradients. What it exports by name replaces the plain runtime's.

import "./nuts.js";

export * from "../../gradients/index.js";
export * from "../index.js";
export { bare, DUAL, newTag, perturb, refuseDual, seqLogSumExp, tangent } from "./diff.js";
export { empiricalLogZ, empiricalOf, empiricalSamples, expectation } from "./distributions.js";
export { inferProblem } from "./nested.js";
export { debugPrint, sameStructure, showSides } from "./values.js";
