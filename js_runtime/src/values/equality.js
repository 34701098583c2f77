// When two values are the same outcome.
//
// Arrays, records, tensors and distributions compare by content, whatever the order of their keys. NaN equals
// NaN and 0 equals -0. Functions, and objects whose content is hidden (a Map, a RegExp), compare by identity.
// An instance of a class with several representations of one content gives that content as `elements()`.

import { Distribution } from "../distributions/distribution.js";

/**
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
export function sameValue(a, b) {
  if (a === b) return true;
  if (typeof a !== "object") return Number.isNaN(a) && Number.isNaN(b);
  return typeof b === "object" && a !== null && b !== null && sameObject(a, b);
}

/**
 * @param {any} a
 * @param {any} b
 */
function sameObject(a, b) {
  if (Array.isArray(a)) return Array.isArray(b) && sameElements(a, b);
  if (isRecord(a)) return isRecord(b) && sameFields(a, b);
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof Distribution) return sameElements(a.parameters(), b.parameters());
  if (typeof a.elements === "function") return sameElements(a.elements(), b.elements());
  if (isTypedArray(a)) return sameElements(a, b);
  if (a instanceof Date) return sameValue(a.getTime(), b.getTime());
  return !isOpaque(a) && sameFields(a, b);
}

/**
 * @param {ArrayLike<unknown>} a
 * @param {ArrayLike<unknown>} b
 */
export function sameElements(a, b) {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!sameValue(a[i], b[i])) return false;
  return true;
}

/**
 * @param {Record<string, unknown>} a
 * @param {Record<string, unknown>} b
 */
function sameFields(a, b) {
  let unmatched = 0;
  for (const key in a) {
    const field = a[key];
    if (!sameValue(field, b[key]) || (field === undefined && !(key in b))) return false;
    unmatched++;
  }
  for (const _ in b) unmatched--;
  return unmatched === 0;
}

/** @param {object} value */
export function isRecord(value) {
  if (value.constructor === Object) return true;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype;
}

/**
 * @param {object} value
 * @returns {value is Float64Array}
 */
export function isTypedArray(value) {
  return ArrayBuffer.isView(value) && "length" in value;
}

/** @param {object} value */
export function isOpaque(value) {
  return Object.prototype.toString.call(value) !== "[object Object]";
}
