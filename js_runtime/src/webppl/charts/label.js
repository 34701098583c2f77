// Values and numbers as short text, on one line.

import { Distribution } from "../../distributions/distribution.js";
import { isTensor, isVector } from "../../tensors/tensor.js";

/**
 * @param {any} value
 * @returns {string}
 */
export function label(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "[Function]";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(label).join(", ")}]`;
  if (isTensor(value)) {
    return isVector(value) ? `Vector(${label(value.toFlatArray())})` : `Tensor(${label(value.toArray())})`;
  }
  if (value instanceof Distribution) return labelDistribution(value);
  const fields = Object.entries(value).map(([key, field]) => `${labelKey(key)}: ${label(field)}`);
  return fields.length === 0 ? "{}" : `{ ${fields.join(", ")} }`;
}

/** @param {string} key */
function labelKey(key) {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key);
}

/** @param {any} distribution */
function labelDistribution(distribution) {
  if (!distribution.getDist) return String(distribution);
  const { support, probs } = distribution.toJSON();
  const pairs = support.map(
    (/** @type {unknown} */ value, /** @type {number} */ i) => `${label(value)}: ${rounded(probs[i])}`,
  );
  return `Marginal(${pairs.join(", ")})`;
}

/** @param {number} x */
export function rounded(x, digits = 4) {
  if (Number.isSafeInteger(x) || !Number.isFinite(x)) return String(x);
  const short = Number(x.toPrecision(Math.min(Math.max(digits, 1), 17)));
  return Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

/**
 * Writes numbers with just enough decimals to tell steps of `step` apart.
 * @param {number} step
 * @returns {(x: number) => string}
 */
export function atResolution(step) {
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  if (decimals > 8 || step > 1e12) {
    return (x) => rounded(x, Math.max(6, Math.ceil(Math.log10(Math.abs(x) / step)) + 1));
  }
  return (x) => (Math.abs(x) < 0.5 * 10 ** -decimals ? 0 : x).toFixed(decimals);
}

/**
 * Lines up cells in columns.
 * @param {string[][]} rows
 * @param {(column: number) => boolean} alignsRight
 */
export function columns(rows, alignsRight) {
  const widths = rows[0].map((_, j) => rows.reduce((width, row) => Math.max(width, row[j].length), 0));
  const pad = (/** @type {string} */ cell, /** @type {number} */ j) =>
    alignsRight(j) ? cell.padStart(widths[j]) : cell.padEnd(widths[j]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
