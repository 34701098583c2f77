// When two values are the same outcome, and a hash that agrees.
//
// Arrays, records, tensors and distributions compare by content, whatever the order of their keys. NaN equals
// NaN and 0 equals -0. Functions, and objects whose content is hidden (a Map, a RegExp), compare by identity.
// An instance of a class with several representations of one content gives that content as `elements()`.

import { Distribution } from "../distributions/distribution.js";
import { noteIdentity } from "../machine/effects.js";
import { closureOf } from "../reuse/closures.js";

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
function isRecord(value) {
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

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);
/** @type {WeakMap<object, number>} Hashes of things that compare by identity, and of distributions. */
const remembered = new WeakMap();
let identities = 0;

/** Until then, no table holds an object with a function in it. */
export function hasHashedIdentity() {
  return identities > 0;
}

/**
 * The result has 30 bits, so that V8 never boxes it.
 * @param {number} hash
 * @param {number} word
 */
function mix(hash, word) {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return (product ^ (product >>> 15)) & 0x3fffffff;
}

/**
 * @param {any} value
 * @returns {number}
 */
export function hashValue(value) {
  if (typeof value === "number") {
    if ((value | 0) === value) return mix(1, value);
    if (Number.isNaN(value)) return 2;
    float[0] = value;
    return mix(mix(3, halves[0]), halves[1]);
  }
  if (typeof value === "string") {
    let hash = 4;
    for (let i = 0; i < value.length; i++) hash = (Math.imul(hash, 131) + value.charCodeAt(i)) | 0;
    return mix(5, hash);
  }
  if (typeof value === "boolean") return value ? 0x1b873593 : 0x2c9e2d51;
  if (typeof value === "object") return value === null ? 6 : hashObject(value);
  return typeof value === "function" ? hashOnce(value) : 7;
}

/** @param {any} value */
function hashObject(value) {
  if (Array.isArray(value)) return hashElements(value);
  if (!isRecord(value)) {
    if (typeof value.elements === "function") return hashElements(value.elements());
    if (isTypedArray(value)) return hashElements(value);
    if (value instanceof Date) return hashValue(value.getTime());
    if (value instanceof Distribution || isOpaque(value)) return hashOnce(value);
  }
  // A sum, so that the order of the keys does not matter.
  let sum = 0;
  for (const key in value) sum = (sum + mix(hashValue(key) + 1, hashValue(value[key]))) | 0;
  return mix(8, sum);
}

/**
 * @param {ArrayLike<unknown>} elements
 * @param {number} [seed] Of at most 30 bits.
 */
export function hashElements(elements, seed = 9) {
  let hash = mix(seed, 0);
  for (let i = 0; i < elements.length; i++) hash = mix(hash + 0x632be5a, hashValue(elements[i]));
  return hash;
}

/** @param {object} value */
function hashOnce(value) {
  let hash = remembered.get(value);
  if (hash === undefined) {
    hash = value instanceof Distribution ? hashElements(value.parameters()) : mix(10, ++identities);
    remembered.set(value, hash);
    if (typeof value === "function" && closureOf(value)) noteIdentity();
  }
  return hash;
}
