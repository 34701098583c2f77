// Checks of parameters and values. The predicates are inlined into the samplers, so that a check costs a
// comparison or two; messages are built only after one has failed.

import { ModelError, NumericError } from "../errors.js";

/** @param {unknown} x */
export function isPositive(x) {
  return typeof x === "number" && x > 0 && x < Infinity;
}

/** @param {unknown} x */
export function isNonNegative(x) {
  return typeof x === "number" && x >= 0 && x < Infinity;
}

/** @param {unknown} x */
export function isProbability(x) {
  return typeof x === "number" && x >= 0 && x <= 1;
}

/** @param {any} x */
export function isCount(x) {
  return Number.isInteger(x) && x >= 0;
}

/** @typedef {[accepts: (value: any) => boolean, description: string]} Domain */

/** @type {Domain} */
export const REAL = [Number.isFinite, "a finite number"];
/** @type {Domain} */
export const POSITIVE = [isPositive, "a finite number above 0"];
/** @type {Domain} */
export const NON_NEGATIVE = [isNonNegative, "a finite number, at least 0"];
/** @type {Domain} */
export const PROBABILITY = [isProbability, "a number from 0 to 1"];
/** @type {Domain} */
export const INTEGER = [Number.isInteger, "a whole number"];
/** @type {Domain} */
export const COUNT = [isCount, "a whole number, at least 0"];

/**
 * A short account of a value, for a message.
 * @param {any} value
 * @returns {string}
 */
export function describe(value) {
  if (typeof value === "string") return `the string ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value))
    return value.length === 0 ? "an empty array" : `an array of length ${value.length}`;
  if (Array.isArray(value.dims)) return `a tensor of shape [${value.dims.join(", ")}]`;
  return typeof value.score === "function" ? "a distribution" : "an object";
}

/**
 * @param {string} family
 * @param {string} parameter
 * @param {unknown} value
 * @param {string} wanted
 * @param {string} [hint]
 * @returns {never}
 */
export function refuse(family, parameter, value, wanted, hint) {
  const Failure = typeof value === "number" ? NumericError : ModelError;
  throw new Failure(`${family}'s ${parameter} must be ${wanted}, but it is ${describe(value)}`, hint);
}

/**
 * @param {string} family
 * @param {string} parameter
 * @param {unknown} value
 * @param {Domain} domain
 */
export function demand(family, parameter, value, domain) {
  if (!domain[0](value)) refuse(family, parameter, value, domain[1]);
}

/**
 * The check of a family with a location and a scale.
 * @param {string} family
 * @param {number} location
 * @param {number} scale
 */
export function checkLocationScale(family, location, scale) {
  if (Number.isFinite(location) && isPositive(scale)) return;
  demand(family, "location", location, REAL);
  demand(family, "scale", scale, POSITIVE);
}
