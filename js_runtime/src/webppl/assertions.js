// `assert`, with the common part of Node's interface. It works in a browser too.

import { ModelError } from "../errors.js";
import { sameValue } from "../values/index.js";
import { label } from "./charts/label.js";

/**
 * @param {unknown} holds
 * @param {unknown} [message]
 */
function ok(holds, message) {
  if (!holds)
    throw new ModelError(message === undefined ? "assertion failed" : `assertion failed: ${message}`);
}

/**
 * @param {string} relation
 * @param {(actual: any, expected: any) => boolean} holds
 * @returns {(actual: unknown, expected: unknown, message?: unknown) => void}
 */
function comparison(relation, holds) {
  return (actual, expected, message) => {
    if (!holds(actual, expected)) ok(false, message ?? `${label(actual)} ${relation} ${label(expected)}`);
  };
}

// biome-ignore lint/suspicious/noDoubleEquals: `assert.equal` is the loose comparison
const looselyEqual = (/** @type {unknown} */ a, /** @type {unknown} */ b) => a == b || Object.is(a, b);

/**
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
function looselyAlike(a, b) {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return looselyEqual(a, b);
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => key in b && looselyAlike(a[key], b[key]));
}

export const assertions = Object.assign(ok, {
  ok,
  fail: (/** @type {unknown} */ message) => ok(false, message),
  equal: comparison("==", looselyEqual),
  notEqual: comparison("!=", (a, b) => !looselyEqual(a, b)),
  strictEqual: comparison("===", Object.is),
  notStrictEqual: comparison("!==", (a, b) => !Object.is(a, b)),
  deepEqual: comparison("should equal", looselyAlike),
  notDeepEqual: comparison("should differ from", (a, b) => !looselyAlike(a, b)),
  deepStrictEqual: comparison("should equal", sameValue),
  notDeepStrictEqual: comparison("should differ from", (a, b) => !sameValue(a, b)),
});
