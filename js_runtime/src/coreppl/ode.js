// What the solvers of the library's `calculus.mc` need to know before they start.

import { ModelError, NumericError } from "../errors.js";
import { formatFloat } from "./numbers.js";

/** The share of a step by which the last may be too long, so that rounding does not add a tiny one. */
const SLACK = 1e-9;

/**
 * How many steps lead from one time to another. Even equal times have one, which carries their derivatives.
 * @type {(from: number, to: number, stepSize: number) => number}
 */
export function countSteps(from, to, stepSize) {
  if (!(stepSize > 0 && stepSize < Infinity)) {
    throw new ModelError(`\`stepSize\` must be a finite number above 0, but it is ${formatFloat(stepSize)}`);
  }
  const count = Math.max(1, Math.ceil(Math.abs(to - from) / stepSize - SLACK));
  if (Number.isSafeInteger(count)) return count;
  const times = `from the time ${formatFloat(from)} to ${formatFloat(to)}`;
  throw new NumericError(`no number of steps of ${formatFloat(stepSize)} leads ${times}`);
}
