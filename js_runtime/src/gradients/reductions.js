// Functions of a list of numbers, each as one node.

import { logSumExp as plainLogSumExp } from "../distributions/special.js";
import { edge, node } from "./tape.js";
import { stripped } from "./values.js";

/**
 * @param {(numbers: any) => any} compute
 * @param {(result: number, numbers: number[], index: number) => number} slope
 * @returns {(numbers: any) => any}
 */
export function reduction(compute, slope) {
  return (numbers) => {
    if (!Array.isArray(numbers)) return compute(numbers);
    const values = stripped(numbers);
    const result = compute(values);
    if (values === numbers) return result;
    for (let i = 0; i < numbers.length; i++) edge(numbers[i], slope(result, values, i));
    return node(result);
  };
}

/** @type {Parameters<typeof reduction>[1]} Division would not do for a factor of zero. */
export function productSlope(product, factors, index) {
  if (product !== 0) return product / factors[index];
  return factors.reduce((others, factor, i) => (i === index ? others : others * factor), 1);
}

export const logSumExp = reduction(plainLogSumExp, (y, terms, i) =>
  terms[i] === -Infinity ? 0 : Math.exp(terms[i] - y),
);
