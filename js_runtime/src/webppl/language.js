// JavaScript's operations that the core language has no node for.

import { describe } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { ownGlobals } from "../machine/store.js";

/**
 * Whether the value is a plain object, as a literal makes.
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
export function isObject(value) {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return false;
  return Object.getPrototypeOf(value) === Object.prototype;
}

/**
 * Whether the value is an array without holes, which JavaScript's methods would skip.
 * @param {unknown} value
 */
export function isDenseArray(value) {
  if (!Array.isArray(value)) return false;
  for (let i = 0; i < value.length; i++) if (value[i] === undefined && !(i in value)) return false;
  return true;
}

/**
 * The items of something that is spread or destructured.
 * @param {any} value
 * @param {boolean} [byLength] Whether an object with a `length` will do, as it does for `f.apply`.
 * @returns {any[]}
 */
export function toArray(value, byLength) {
  if (Array.isArray(value)) return value;
  if (value?.[Symbol.iterator] || (byLength && typeof value === "object")) return Array.from(value);
  throw new ModelError(`expected an array, but got ${describe(value)}`);
}

/** Up to this length a loop beats V8's own `concat`, which leaves JavaScript: about 60 ns against 200. */
const SHORT_ARRAY = 100;

/**
 * `first.concat(second)`, which recursive programs use to build every list.
 * @param {any} first
 * @param {unknown} second
 */
export function concatenate(first, second) {
  if (!Array.isArray(first) || !Array.isArray(second) || first.length + second.length > SHORT_ARRAY) {
    return first.concat(second);
  }
  const joined = new Array(first.length + second.length);
  for (let i = 0; i < first.length; i++) joined[i] = first[i];
  for (let i = 0; i < second.length; i++) joined[first.length + i] = second[i];
  return joined;
}

/** @param {unknown[][]} parts */
export function joinArrays(...parts) {
  return /** @type {unknown[]} */ ([]).concat(...parts);
}

/**
 * @param {unknown[]} items
 * @param {number} start
 */
export function sliceFrom(items, start) {
  return items.slice(start);
}

/**
 * Makes any key an own field, even `__proto__`.
 * @param {Record<PropertyKey, unknown>} object
 * @param {PropertyKey} key
 * @param {unknown} value
 */
function define(object, key, value) {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

/** @param {any[]} objects */
export function extend(...objects) {
  // The usual call, in half the time.
  if (objects.length === 2) return { ...objects[0], ...objects[1] };
  let merged = {};
  for (const object of objects) merged = { ...merged, ...object };
  return merged;
}

/**
 * `_.assign({}, a, b)` and the like.
 * @param {(target: object, ...sources: unknown[]) => object} assign
 * @param {unknown[]} sources
 */
export function assignAfresh(assign, ...sources) {
  return assign({}, ...sources);
}

/**
 * Completes an object that a literal is still making.
 * @param {Record<PropertyKey, unknown>} object
 * @param {PropertyKey} key
 * @param {unknown} value
 */
export function withField(object, key, value) {
  const copy = { ...object };
  define(copy, key, value);
  return copy;
}

/**
 * @param {any} object
 * @param {PropertyKey[]} keys
 */
export function withoutFields(object, keys) {
  const copy = { ...object };
  for (const key of keys) delete copy[key];
  return copy;
}

/** @param {unknown} object */
export function keysOf(object) {
  return Object.keys(object ?? {});
}

/**
 * @param {string[]} keys
 * @param {unknown[]} values
 */
export function withValues(keys, values) {
  /** @type {Record<string, unknown>} */
  const object = {};
  for (let i = 0; i < keys.length; i++) define(object, keys[i], values[i]);
  return object;
}

/**
 * @param {any} object
 * @param {PropertyKey} key
 */
export function deleteField(object, key) {
  return delete object[key];
}

/**
 * @param {PropertyKey} key
 * @param {unknown} value
 */
export function setGlobal(key, value) {
  define(ownGlobals(), key, value);
}

/**
 * @param {any} Class
 * @param {unknown[]} args
 */
export function construct(Class, args) {
  if (typeof Class !== "function") throw new ModelError(`\`new\` needs a class, but got ${describe(Class)}`);
  return new Class(...args);
}

/**
 * @param {string} pattern
 * @param {string} flags
 */
export function regularExpression(pattern, flags) {
  return new RegExp(pattern, flags);
}

/**
 * A mistake that the compiler found in code that might never have run.
 * @param {string} message
 * @param {string} [hint]
 * @returns {never}
 */
export function failWith(message, hint) {
  throw new ModelError(message, hint);
}
