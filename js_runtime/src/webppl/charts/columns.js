// What a program gives to `viz`, as typed columns.
//
//     [{k: "a", p: [0.5, 2]}, ...]   =>   k: category, p[0]: number, p[1]: ordinal

import { isTensor } from "../../tensors/tensor.js";
import { label } from "./label.js";
import { sharedKeys } from "./summary.js";

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {"category" | "ordinal" | "number"} type An ordinal has only a few values, all whole.
 * @property {any[]} values Text in a category, and otherwise numbers.
 */

const MOST_ORDINALS = 30;
const MOST_LEVELS = 4;
const LONGEST_TEXT = 200;

/** @param {unknown} value */
function isNumber(value) {
  return typeof value === "number";
}

/**
 * @param {string} name
 * @param {any[]} values
 * @returns {Column}
 */
export function columnOf(name, values) {
  if (!values.every(isNumber)) return categoryOf(name, values);
  const isOrdinal = values.every(Number.isSafeInteger) && new Set(values).size <= MOST_ORDINALS;
  return { name, type: isOrdinal ? "ordinal" : "number", values };
}

/**
 * Text is quoted only beside other values, which it might be taken for.
 * @param {string} name
 * @param {any[]} values
 * @returns {Column}
 */
export function categoryOf(name, values) {
  const isText = values.every((value) => typeof value === "string");
  return { name, type: "category", values: isText ? values : values.map(label) };
}

/**
 * Cuts long texts short, and numbers those that would then look alike.
 * @param {string[]} texts
 */
export function shortened(texts) {
  /** @type {Map<string, string>} */
  const cut = new Map();
  /** @type {Map<string, number>} */
  const counts = new Map();
  return texts.map((text) => {
    if (text.length <= LONGEST_TEXT) return text;
    if (!cut.has(text)) {
      const start = text.slice(0, LONGEST_TEXT);
      const count = (counts.get(start) ?? 0) + 1;
      counts.set(start, count);
      cut.set(text, count > 1 ? `${start}… (${count})` : `${start}…`);
    }
    return /** @type {string} */ (cut.get(text));
  });
}

/**
 * A coordinate. Here numeric text counts as its number, and a missing value as NaN.
 * @param {string} name
 * @param {any[]} values
 */
export function coordinateOf(name, values) {
  const numbers = values.map((value) =>
    typeof value === "string" && value.trim() !== "" && Number.isFinite(+value) ? +value : (value ?? NaN),
  );
  return columnOf(name, numbers.every(isNumber) ? numbers : values);
}

/**
 * The fields of records that have the same keys, or the elements of arrays or tensors of one length.
 * @param {string} name Of the whole, or empty.
 * @param {any[]} values
 * @returns {[string, any[]][] | null}
 */
export function fieldsOf(name, values) {
  const keys = sharedKeys(values);
  if (keys) return keys.map((key) => [name ? `${name}.${key}` : key, values.map((value) => value[key])]);
  const rows = values.map((value) => (isTensor(value) ? value.toFlatArray() : value));
  if (!rows.every((row) => Array.isArray(row) && row.length > 0 && row.length === rows[0].length))
    return null;
  return Array.from(rows[0], (_, i) => [`${name || "value"}[${i}]`, rows.map((row) => row[i])]);
}

/**
 * A column for each field. A field that has parts is one category, unless some part is continuous.
 * @param {any[]} values
 * @returns {Column[]}
 */
export function columnsOf(values, name = "", depth = 0) {
  const fields = depth < MOST_LEVELS ? fieldsOf(name, values) : null;
  const parts = fields?.flatMap(([inner, field]) => columnsOf(field, inner, depth + 1));
  if (parts && (depth === 0 || parts.some(({ type }) => type === "number"))) return parts;
  return [columnOf(name || "value", values)];
}

/**
 * The rows, sorted by their discrete columns and then by the others.
 * @param {Column[]} columns
 */
export function sortedRows(columns) {
  const keys = columns
    .slice()
    .sort((a, b) => Number(a.type === "number") - Number(b.type === "number"))
    .map(({ values }) => values.map((value) => (Number.isNaN(value) ? Infinity : value)));
  return keys[0]
    .map((_, row) => row)
    .sort((i, j) => {
      for (const key of keys) if (key[i] !== key[j]) return key[i] < key[j] ? -1 : 1;
      return 0;
    });
}
