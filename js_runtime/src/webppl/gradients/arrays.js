// The library's functions of an array of numbers, any of which may be tracked.

import { productSlope, reduction } from "../../gradients/reductions.js";
import { differentiable, div, SLOPES } from "../../gradients/scalars.js";
import { edge, node, plain } from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import * as plainly from "../arrays.js";

const sqrt = differentiable(Math.sqrt, SLOPES.sqrt);

export const sumOf = reduction(plainly.sumOf, () => 1);
export const productOf = reduction(plainly.productOf, productSlope);
export const listMean = reduction(plainly.listMean, (_, numbers) => 1 / numbers.length);

/** @type {(numbers: any, mean?: any) => any} */
export function listVar(numbers, mean = listMean(numbers)) {
  const values = stripped(numbers);
  const variance = plainly.listVar(values, plain(mean));
  let shift = 0;
  for (let i = 0; i < values.length; i++) {
    const slope = (2 * (values[i] - plain(mean))) / values.length;
    edge(numbers[i], slope);
    shift -= slope;
  }
  edge(mean, shift);
  return node(variance);
}

/** @type {(numbers: any, mean?: any) => any} */
export function listStdev(numbers, mean) {
  return sqrt(listVar(numbers, mean));
}

/** @type {(numbers: any) => any[]} */
export function normalized(numbers) {
  if (stripped(numbers) === numbers) return plainly.normalized(numbers);
  const total = sumOf(numbers);
  return Array.from(numbers, (x) => div(x, total));
}
