/**
 * JSON that keeps what JSON lacks. `{"$": "NaN"}` and the like stand for non-finite numbers, `undefined`
 * and functions, and a real key that starts with `$` gets one more. A table's rows arrive by column.
 */
import { ModelError } from "../errors.js";

/** @type {Map<unknown, unknown>} */
const TAGGED = new Map([
  ["Infinity", Infinity],
  ["-Infinity", -Infinity],
  ["NaN", NaN],
  ["undefined", undefined],
]);

/** Only values nested deeper than this pay for the check against cycles. */
const SUSPICIOUS_DEPTH = 64;

/**
 * @param {string} text
 * @returns {any}
 */
export function parseTagged(text) {
  const value = JSON.parse(text);
  return text.includes('"$') ? untag(value) : value;
}

/** One with a field that cannot be read. `reuse/` compares an instance by identity, and so reads no field. */
class FaultyRow {}

/**
 * @param {Record<string, unknown[]>} columns
 * @param {number} length
 * @param {Record<string, string>} faults for each column that could not be read, why not
 */
function rowsOf(columns, length, faults) {
  const entries = Object.entries(columns).filter(([heading]) => !Object.hasOwn(faults, heading));
  // They are enumerable, or a copy of a row would quietly have `undefined` there.
  const traps = Object.entries(faults).map(([heading, message]) => ({
    heading,
    enumerable: true,
    get() {
      throw new ModelError(message);
    },
  }));
  // Copies of one record share its layout, and have even a field called `__proto__` as their own.
  const blank = Object.fromEntries(entries.map(([heading]) => [heading, /** @type {unknown} */ (null)]));
  return Array.from({ length }, (_, index) => {
    const row = { ...blank };
    for (const [heading, column] of entries) row[heading] = column[index];
    for (const trap of traps) Object.defineProperty(row, trap.heading, trap);
    return traps.length > 0 ? Object.setPrototypeOf(row, FaultyRow.prototype) : row;
  });
}

/**
 * @param {any} value
 * @returns {any}
 */
function untag(value) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(untag);
  if (value.$ === "rows" && value.columns)
    return rowsOf(untag(value.columns), value.length, untag(value.faults ?? {}));
  const entries = Object.entries(value);
  if (entries.length === 1 && TAGGED.has(value.$)) return TAGGED.get(value.$);
  return Object.fromEntries(entries.map(([key, item]) => [key.replace(/^\$\$/, "$"), untag(item)]));
}

/** @param {unknown} value */
export function stringifyTagged(value) {
  return stringify(value, 0, null);
}

/**
 * @param {any} value
 * @param {number} depth
 * @param {Set<object> | null} enclosing
 * @returns {string}
 */
function stringify(value, depth, enclosing) {
  switch (typeof value) {
    case "number":
      if (!Number.isFinite(value)) return `{"$":"${value}"}`;
      return Object.is(value, -0) ? "-0.0" : `${value}`;
    case "boolean":
    case "bigint":
      return `${value}`;
    case "undefined":
    case "function":
      return `{"$":"${typeof value}"}`;
    case "object":
      return value === null ? "null" : stringifyObject(value, depth, enclosing);
    default:
      return JSON.stringify(String(value));
  }
}

/**
 * @param {any} value
 * @param {number} depth
 * @param {Set<object> | null} enclosing
 */
function stringifyObject(value, depth, enclosing) {
  if (value instanceof Date) return JSON.stringify(value);
  if (depth === SUSPICIOUS_DEPTH) enclosing = new Set();
  if (enclosing?.has(value))
    throw new ModelError("the result contains itself, so it cannot be written as JSON");
  enclosing?.add(value);
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
  const parts = [];
  if (isList) {
    for (const item of /** @type {unknown[]} */ (value)) parts.push(stringify(item, depth + 1, enclosing));
  } else {
    for (const key of Object.keys(value)) {
      const name = JSON.stringify(key.startsWith("$") ? `$${key}` : key);
      parts.push(`${name}:${stringify(value[key], depth + 1, enclosing)}`);
    }
  }
  enclosing?.delete(value);
  return isList ? `[${parts.join(",")}]` : `{${parts.join(",")}}`;
}
