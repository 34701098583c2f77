// The built-in functions on sequences.
import { logSumExp } from "../distributions/index.js";
import { ModelError } from "../errors.js";
import { elementAt, join, replace, seqArray, seqOf, slice } from "./rope.js";

/** @import { Seq } from "./rope.js" */

/** V8 aborts the process, where it might throw, on an array much longer than this. */
const MAX_LENGTH = 100_000_000;

/**
 * @param {Seq} seq
 * @param {number} index
 */
function checkIndex(seq, index) {
  if (index >= 0 && index < seq.length) return;
  const hint = index === seq.length && index > 0 ? "indices start at 0" : undefined;
  throw new ModelError(`index ${index} is outside a sequence of length ${seq.length}`, hint);
}

/**
 * @param {Seq} seq
 * @param {string} name
 */
function checkFilled(seq, name) {
  if (seq.length === 0) throw new ModelError(`\`${name}\` of an empty sequence`);
}

/** @param {number} length */
export function checkLength(length) {
  if (length > MAX_LENGTH) throw new ModelError(`a sequence of ${length} elements is too long`);
  return length;
}

/** @param {Seq} seq */
export function seqLength(seq) {
  return seq.length;
}

/**
 * @param {Seq} seq
 * @param {number} index
 */
function slowGet(seq, index) {
  checkIndex(seq, index);
  return elementAt(seq, index);
}

// Three copies of one function, which the compiler picks by the element's type. V8 learns the kinds of array
// that each function reads, and a function that reads several kinds boxes the numbers in all of them.

/** @type {(seq: Seq, index: number) => any} */
export function seqGet(seq, index) {
  const items = seq.items;
  return items !== null && index >= 0 && index < seq.length ? items[seq.offset + index] : slowGet(seq, index);
}

/** @type {(seq: Seq, index: number) => number} */
export function seqGetInt(seq, index) {
  const items = seq.items;
  return items !== null && index >= 0 && index < seq.length ? items[seq.offset + index] : slowGet(seq, index);
}

/** @type {(seq: Seq, index: number) => number} */
export function seqGetFloat(seq, index) {
  const items = seq.items;
  return items !== null && index >= 0 && index < seq.length ? items[seq.offset + index] : slowGet(seq, index);
}

/** @param {Seq} seq */
export function seqHead(seq) {
  checkFilled(seq, "head");
  return elementAt(seq, 0);
}

/** @param {Seq} seq */
export function seqLast(seq) {
  checkFilled(seq, "last");
  return elementAt(seq, seq.length - 1);
}

/**
 * The middle of a sequence pattern.
 * @param {Seq} seq
 * @param {number} front
 * @param {number} back
 */
export function seqTrim(seq, front, back) {
  return slice(seq, front, seq.length - back);
}

/** @param {Seq} seq */
export function seqTail(seq) {
  checkFilled(seq, "tail");
  return slice(seq, 1, seq.length);
}

/** @param {Seq} seq */
export function seqInit(seq) {
  checkFilled(seq, "init");
  return slice(seq, 0, seq.length - 1);
}

/**
 * As many of the `count` elements from `start` as there are.
 * @param {Seq} seq
 * @param {number} start
 * @param {number} count
 */
export function seqSubsequence(seq, start, count) {
  if (start < 0) checkIndex(seq, start);
  const from = Math.min(start, seq.length);
  return slice(seq, from, Math.min(from + Math.max(count, 0), seq.length));
}

/**
 * @param {Seq} seq
 * @param {number} count
 */
export function seqTake(seq, count) {
  if (count !== seq.length) checkIndex(seq, count);
  return slice(seq, 0, count);
}

/** @type {(seq: Seq, index: number, value: unknown) => Seq} */
export function seqSet(seq, index, value) {
  checkIndex(seq, index);
  return replace(seq, index, value);
}

/** @type {(value: unknown, seq: Seq) => Seq} */
export function seqCons(value, seq) {
  return join(seqOf([value]), seq);
}

/** @type {(seq: Seq, value: unknown) => Seq} */
export function seqSnoc(seq, value) {
  return join(seq, seqOf([value]));
}

/** @type {(left: Seq, right: Seq) => Seq} */
export function seqConcat(left, right) {
  checkLength(left.length + right.length);
  return join(left, right);
}

/** @param {Seq} seq */
export function seqReverse(seq) {
  return seqOf(seqArray(seq).slice().reverse());
}

/** @type {(count: number, value: unknown) => Seq} */
export function seqMake(count, value) {
  return seqOf(new Array(checkLength(Math.max(count, 0))).fill(value));
}

/** @param {Seq} seq */
export function seqLogSumExp(seq) {
  return logSumExp(seqArray(seq));
}
