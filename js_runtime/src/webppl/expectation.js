// The parts of `expectation` that are written in JavaScript.

import { Distribution } from "../distributions/distribution.js";
import { describe } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { session } from "../session.js";
import { hasShape, isTensor, tabulate } from "../tensors/tensor.js";
import { isObject, withValues } from "./language.js";

/** @param {any} dist */
export function supportOf(dist) {
  const values = dist?.support?.();
  if (Array.isArray(values)) return values;
  if (!(dist instanceof Distribution)) {
    const hint = Array.isArray(dist) ? "the mean of an array is `listMean(xs)`" : undefined;
    throw new ModelError(`\`expectation\` needs a distribution, but got ${describe(dist)}`, hint);
  }
  throw new ModelError(
    "`expectation` needs a distribution with finitely many values",
    "take samples first, with `Infer({method: 'forward', samples: 1000}, function() { return sample(d); })`",
  );
}

/**
 * @param {Distribution} dist
 * @param {unknown[]} support
 */
export function probabilitiesOf(dist, support) {
  const byPosition = dist instanceof Distribution && dist.supportSize() === support.length;
  return support.map((value, i) => Math.exp(byPosition ? dist.scoreAt(i) : dist.score(value)));
}

/**
 * `total + p * value`, also for tensors, arrays and records. It changes neither, and the first total is 0.
 * @param {any} total
 * @param {number} p
 * @param {any} value
 * @returns {any}
 */
export function addShare(total, p, value) {
  if (typeof total === "number" && typeof value === "number") {
    const sum = total + p * value;
    if (!Number.isNaN(sum)) return sum;
  }
  // JavaScript, and so WebPPL, takes `[x]` for `x`.
  return addParts(total, p, typeof total === "number" && isSingleton(value) ? value[0] : value);
}

/** @param {unknown} value */
function isSingleton(value) {
  return Array.isArray(value) && value.length === 1 && !Number.isNaN(Number(value));
}

/** @type {typeof addShare} */
function addParts(total, p, value) {
  if (p === 0 || Number.isNaN(total)) return total;
  const first = total === 0;
  if (isTensor(value)) {
    if (!first && !hasShape(total, value.dims)) return undefinedMean("values of different shapes");
    return tabulate(value.dims, (i) => addShare(first ? 0 : total.data[i], p, value.data[i]));
  }
  if (Array.isArray(value)) {
    const fits = first || (Array.isArray(total) && total.length === value.length);
    if (!fits) return undefinedMean("values of different shapes");
    return value.map((item, i) => addParts(first ? 0 : total[i], p, item));
  }
  if (isObject(value)) {
    const keys = Object.keys(value);
    const fits = first || (isObject(total) && String(Object.keys(total).sort()) === String([...keys].sort()));
    if (!fits) return undefinedMean("values of different shapes");
    const means = keys.map((key) => addParts(first ? 0 : total[key], p, value[key]));
    return withValues(keys, means);
  }
  if (typeof total !== "number") return undefinedMean("values of different shapes");
  const sum = total + p * value;
  if (!Number.isNaN(sum)) return sum;
  return undefinedMean(Number.isNaN(Number(value)) ? "a value that is not a number" : "both infinities");
}

/** @param {string} what */
function undefinedMean(what) {
  session.warn(`\`expectation\` gives NaN, because it was given ${what}`);
  return Number.NaN;
}
