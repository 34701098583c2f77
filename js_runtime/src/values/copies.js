// What a value held when a table took it in. A program that changes nothing in place needs no copies.

import { Distribution } from "../distributions/distribution.js";
import { session } from "../session.js";
import { isOpaque, isTypedArray, sameValue } from "./equality.js";

/** From this many parts on, one copy serves for as long as the value stays the same. */
export const LARGE = 32;
/** A value that contains itself is looked for once in this many levels. */
const CYCLE_CHECK_DEPTH = 64;
const CYCLIC = Symbol("cyclic");

/** @type {WeakMap<object, object>} Many keys and outcomes share one large part, such as the data. */
const latestCopies = new WeakMap();
/** @type {object[]} What encloses the part that is being copied. */
const path = [];
let partsCopied = 0;
let sharedCopies = 0;

/** Whether the compiler found that the program may change an array or an object in place. */
export function valuesCanChange() {
  return session.settings.changesValues === true;
}

/** Grows whenever `preserved` finds that it has a copy of a large part already. */
export function copiesShared() {
  return sharedCopies;
}

/**
 * An equal value that nothing will change, provided that the program never gets hold of it.
 * @template T
 * @param {T} value
 * @returns {T}
 */
export function preserved(value) {
  return typeof value === "object" && valuesCanChange() ? copyWhole(value, true) : value;
}

/**
 * `preserved` for each of these: the same array if none needs a copy.
 * @template T
 * @param {T[]} values
 */
export function allPreserved(values) {
  return valuesCanChange() && values.some((value) => typeof value === "object")
    ? values.map(preserved)
    : values;
}

/**
 * What to give the program for an outcome: the very object that it returned, unless that has changed.
 * @template T
 * @param {T} value
 * @param {T} held What `preserved` gave for it.
 * @returns {T}
 */
export function asItWas(value, held) {
  if (sameValue(value, held)) return value;
  session.warn(
    "a value was changed in place after a model returned it; " +
      "the marginal keeps what was returned, where WebPPL's would show the change",
  );
  return copyWhole(held, false);
}

/** @type {<T>(value: T, shares: boolean) => T} */
function copyWhole(value, shares) {
  partsCopied = 0;
  try {
    return copy(value, shares);
  } catch (thrown) {
    path.length = 0;
    if (thrown === CYCLIC) return value;
    throw thrown;
  }
}

/** @type {(value: any, shares: boolean) => any} */
function copy(value, shares) {
  partsCopied++;
  if (typeof value !== "object" || value === null || value instanceof Distribution) return value;
  const latest = shares ? latestCopies.get(value) : undefined;
  if (latest !== undefined && sameValue(value, latest)) {
    sharedCopies++;
    return latest;
  }
  if (path.length % CYCLE_CHECK_DEPTH === 0 && path.includes(value)) throw CYCLIC;
  const before = partsCopied;
  path.push(value);
  const made = copyParts(value, shares);
  path.pop();
  if (shares && partsCopied - before >= LARGE) {
    latestCopies.set(value, made);
    // What holds a large part is not large for that: it is mostly new, and is not seen again.
    partsCopied = before;
  }
  return made;
}

/** @type {(value: any, shares: boolean) => any} */
function copyParts(value, shares) {
  if (Array.isArray(value)) {
    const items = value.slice();
    for (let i = 0; i < items.length; i++) {
      if (typeof items[i] === "object") items[i] = copy(items[i], shares);
      else partsCopied++;
    }
    return items;
  }
  if (Object.getPrototypeOf(value) === Object.prototype && !Object.hasOwn(value, "__proto__")) {
    // Three times as fast as a spread, once that has seen records of many shapes.
    return copyFields(Object.assign({}, value), shares);
  }
  const prototype = Object.getPrototypeOf(value);
  if (isTypedArray(value)) {
    partsCopied += value.length;
    return prototype.constructor.from(value);
  }
  if (value instanceof Date) return new Date(value);
  return isOpaque(value) ? value : Object.setPrototypeOf(copyFields({ ...value }, shares), prototype);
}

/** @type {(fields: Record<string, unknown>, shares: boolean) => object} */
function copyFields(fields, shares) {
  for (const key in fields) {
    const field = fields[key];
    if (typeof field === "object") fields[key] = copy(field, shares);
    else partsCopied++;
  }
  return fields;
}
