// The library's first-order array functions, and the checks of its loops. Like WebPPL's `reduce`, the sums
// start from the last element, so that they round the same way.

import { describe, isCount } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { noteChange } from "../machine/effects.js";
import { valuesCanChange } from "../values/index.js";

/**
 * @param {any} items
 * @param {string} caller
 * @returns {number}
 */
export function lengthOf(items, caller) {
  return Array.isArray(items) ? items.length : lengthOfOther(items, caller);
}

/**
 * @param {any} items
 * @param {string} caller
 */
function lengthOfOther(items, caller) {
  if (typeof items !== "function" && isCount(items?.length)) return items.length;
  let hint;
  if (typeof items === "function") hint = "check the order of the arguments";
  else if (Array.isArray(items?.dims)) hint = "`T.toScalars(t)` gives a tensor's entries as an array";
  throw new ModelError(`\`${caller}\` needs an array, but got ${describe(items)}`, hint);
}

/**
 * @param {any} count
 * @param {string} caller
 * @returns {number}
 */
export function checkedCount(count, caller) {
  if (isCount(count)) return count;
  // A count from the command line or a file may still be text.
  if (typeof count === "string" && /^\d+$/.test(count)) return Number(count);
  const hint = typeof count === "function" ? "check the order of the arguments" : undefined;
  throw new ModelError(`\`${caller}\` needs a whole number, at least 0, but got ${describe(count)}`, hint);
}

/**
 * The last step of `xs.sort(f)`, which sorts in place.
 * @param {unknown[]} items
 * @param {unknown[]} sorted
 */
export function overwrite(items, sorted) {
  if (valuesCanChange()) noteChange();
  for (let i = 0; i < sorted.length; i++) items[i] = sorted[i];
  return items;
}

/** @param {number[]} numbers */
export function sumOf(numbers) {
  let total = 0;
  for (let i = lengthOf(numbers, "sum") - 1; i >= 0; i--) total = numbers[i] + total;
  return total;
}

/** @param {number[]} numbers */
export function productOf(numbers) {
  let total = 1;
  for (let i = lengthOf(numbers, "product") - 1; i >= 0; i--) total *= numbers[i];
  return total;
}

/** @param {number[]} numbers */
export function listMean(numbers) {
  const count = lengthOf(numbers, "listMean");
  return sumOf(numbers) / count;
}

/**
 * @param {number[]} numbers
 * @param {number} [mean]
 */
export function listVar(numbers, mean = listMean(numbers)) {
  let total = 0;
  for (let i = lengthOf(numbers, "listVar") - 1; i >= 0; i--) {
    total += (numbers[i] - mean) * (numbers[i] - mean);
  }
  return total / numbers.length;
}

/**
 * @param {number[]} numbers
 * @param {number} [mean]
 */
export function listStdev(numbers, mean) {
  return Math.sqrt(listVar(numbers, mean));
}

/** @param {number[]} numbers */
export function normalized(numbers) {
  const count = lengthOf(numbers, "normalize");
  const total = sumOf(numbers);
  const shares = [];
  for (let i = 0; i < count; i++) shares.push(numbers[i] / total);
  return shares;
}
