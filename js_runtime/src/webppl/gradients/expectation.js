// The parts of `expectation`, for probabilities and values that may be tracked.

import { Differentiable } from "../../gradients/densities.js";
import { add, exp, mul } from "../../gradients/scalars.js";
import { plain } from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import { isTensor } from "../../tensors/index.js";
import * as plainly from "../expectation.js";
import { withValues } from "../language.js";
import { T } from "./tensors.js";

/** @type {(dist: any, support: unknown[]) => any[]} */
export function probabilitiesOf(dist, support) {
  if (dist instanceof Differentiable) return support.map((_, i) => exp(dist.scoreAt(i)));
  if (typeof dist.scoreAt === "function") return plainly.probabilitiesOf(dist, support);
  return support.map((value) => exp(dist.score(value)));
}

/** @type {(total: any, p: any, value: any) => any} */
export function addShare(total, p, value) {
  const operands = [total, p, value];
  const values = stripped(operands);
  const result = plainly.addShare(values[0], values[1], values[2]);
  if (values === operands) return result;
  return plain(p) === 0 ? total : retraced(result, total, p, value);
}

/** @type {(result: any, total: any, p: any, value: any) => any} The plain `result` has the shape to follow. */
function retraced(result, total, p, value) {
  if (Number.isNaN(result)) return result;
  if (typeof result === "number") return add(total, mul(p, Array.isArray(value) ? value[0] : value));
  if (isTensor(result)) return T.add(T.mul(value, p), total);
  const keys = Object.keys(result);
  const parts = keys.map((key) => retraced(result[key], total[key] ?? 0, p, value[key]));
  return Array.isArray(result) ? parts : withValues(keys, parts);
}
