// The runtime of a program that needs both the gradients and `phylogenetics/`.

import * as plainly from "../phylogenetics/additions.js";
import { withSwitches } from "../phylogenetics/switches.js";
import { inferProblem as inferWithoutSwitches, refuseDual } from "./index.js";

export * from "../phylogenetics/additions.js";
export * from "./index.js";
export {
  matrixCreate,
  matrixElemAdd,
  matrixElemMul,
  matrixExponential,
  matrixMul,
  matrixMulFloat,
  matrixTranspose,
} from "./matrices.js";

export const inferProblem = withSwitches(inferWithoutSwitches);

// A distribution might take a dual number for a value outside its support, and not fail.

/** @type {typeof plainly.observeDelayed} */
export function observeDelayed(dist, value) {
  refuseDual(value);
  return plainly.observeDelayed(dist, value);
}

/** @type {(dists: unknown, values: any, sign: number) => number} */
export function observePruned(dists, values, sign) {
  for (const value of Array.isArray(values?.entries) ? values.entries : [values]) refuseDual(value);
  return plainly.observePruned(dists, values, sign);
}
