// The two ends of a `diff`, and the other operations that meet dual numbers inside sequences and records.

import { ModelError } from "../../errors.js";
import { logSumExp } from "../../gradients/reductions.js";
import { isTracked } from "../../gradients/tape.js";
import { Seq, seqArray, seqOf } from "../rope.js";
import { DUAL, Dual, dual, numberIn, refuseToUse, tagOf, tangentFor } from "./duals.js";

/** @import { Real } from "./duals.js" */

export { DUAL };

let tags = 0;

export function newTag() {
  return ++tags;
}

/** @type {(value: unknown) => boolean} */
function isReal(value) {
  return typeof value === "number" || value instanceof Dual || isTracked(value);
}

/**
 * The sequence or the record with each part changed.
 * @type {(nest: any, change: (part: any, key: any) => unknown) => unknown}
 */
function mapParts(nest, change) {
  if (nest instanceof Seq) return seqOf(seqArray(nest).map(change));
  if (nest === undefined) return nest;
  // The compiler has checked this, unless the `diff` is in a polymorphic function.
  if (Object.getPrototypeOf(nest) !== Object.prototype) {
    throw new ModelError("`diff` takes only Floats, and sequences, tuples and records of them");
  }
  const copy = { ...nest };
  for (const key in nest) copy[key] = change(nest[key], key);
  return copy;
}

/** @type {(tag: number, point: any, direction: any) => unknown} */
export function perturb(tag, point, direction) {
  if (isReal(point)) return dual(tag, point, direction);
  if (point instanceof Seq && point.length !== direction.length) {
    throw new ModelError(
      `the point has a sequence of length ${point.length} where the direction has one of length ${direction.length}`,
    );
  }
  const parts = point instanceof Seq ? seqArray(direction) : direction;
  return mapParts(point, (part, key) => perturb(tag, part, parts[key]));
}

/** @type {(tag: number, result: any) => unknown} */
export function tangent(tag, result) {
  if (!isReal(result)) return mapParts(result, (part) => tangent(tag, part));
  // A higher tag is that of an inner `diff`, which has ended and left a number in a reference.
  return tagOf(result) > tag ? tangent(tag, result.value) : tangentFor(tag, result);
}

/** @type {(value: any) => value is Seq | Record<string, unknown>} */
function isNest(value) {
  return value instanceof Seq || (value !== null && Object.getPrototypeOf(value) === Object.prototype);
}

/** @type {(value: any) => unknown} The value without its derivatives, to compare, round or show. */
export function bare(value) {
  if (typeof value !== "object" || value === null) return value;
  return isNest(value) ? mapParts(value, bare) : numberIn(value);
}

/** @param {unknown} value A parameter of a distribution, or a value to score. */
export function refuseDual(value) {
  if (typeof value !== "object") return;
  if (value instanceof Dual) refuseToUse();
  if (isNest(value)) (value instanceof Seq ? seqArray(value) : Object.values(value)).forEach(refuseDual);
}

/** @param {Seq<Real>} seq */
export function seqLogSumExp(seq) {
  const terms = seqArray(seq);
  if (!terms.some(tagOf)) return logSumExp(terms);
  const largest = terms.reduce((most, term) => Math.max(most, numberIn(term)), -Infinity);
  if (!Number.isFinite(largest)) return largest;
  const possible = terms.filter((term) => numberIn(term) > -Infinity);
  const sum = possible.reduce((total, term) => DUAL.add(total, DUAL.exp(DUAL.sub(term, largest))), 0);
  return DUAL.add(largest, DUAL.log(sum));
}
