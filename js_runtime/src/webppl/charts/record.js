// A call of `viz` as the result document holds it: `docs/results-format.md` describes the keys.

import { session } from "../../session.js";
import { categoryOf, columnOf, columnsOf, coordinateOf, fieldsOf, shortened, sortedRows } from "./columns.js";
import { sharedKeys } from "./summary.js";
import { likeliest, outline, resampled } from "./thinning.js";

/** @typedef {import("./columns.js").Column} Column */
/** @typedef {{columns: Column[], weights: number[] | null, rows: number}} Table */
/**
 * @typedef {object} Points
 * @property {any[]} xs
 * @property {any[]} ys
 * @property {number[] | null} probs If the points are a distribution's outcomes.
 * @property {any[] | null} groups
 * @property {any} options
 */

const MOST_ROWS = 4000;
const MOST_COLUMNS = 40;
/** Outcomes with more discrete fields than this are shown whole, since no picture can set the fields apart. */
const MOST_DISCRETE_FIELDS = 3;
const OPENING_LENGTH = 40;
const CELLS_IN_A_CHART = 40_000;
/** A program may call `viz` in every execution, so past this the charts are only printed. */
const BYTES_IN_A_RUN = 20_000_000;
const BYTES_FOR_A_CALL = 10_000;

let bytesRecorded = 0;

/**
 * Call it just before `text` is printed, as whole lines.
 * @param {string} kind
 * @param {string} text
 * @param {any} options
 * @param {() => {tables: Table[], fields: number}} makeTables
 */
export function record(kind, text, options, makeTables) {
  if (!session.publishChart || bytesRecorded >= BYTES_IN_A_RUN) return;
  const lines = text.split("\n");
  const opening = Array.from(lines[0].slice(0, 2 * OPENING_LENGTH))
    .slice(0, OPENING_LENGTH)
    .join("");
  const chart = { kind, lines: lines.length, opening, options: heeded(options), ...makeTables() };
  bytesRecorded += Math.max(BYTES_FOR_A_CALL, JSON.stringify(chart).length);
  session.publishChart(chart);
}

/** @param {unknown} pair */
function isRange(pair) {
  return Array.isArray(pair) && pair.length === 2 && pair.every(Number.isFinite) && pair[0] < pair[1];
}

/**
 * The options that bear on a picture and have usable values, each under one name.
 * @param {any} given
 */
function heeded(given) {
  const text = (/** @type {any} */ x) =>
    typeof x === "string" || Number.isFinite(x) ? shortened([`${x}`])[0] : undefined;
  const size = (/** @type {any} */ x) => (Number.isFinite(x) && x > 0 ? x : undefined);
  const range = (/** @type {any} */ x) => (isRange(x) ? [x[0], x[1]] : undefined);
  const options = {
    title: text(given.title),
    xLabel: text(given.xName ?? given.xLabel),
    yLabel: text(given.yName ?? given.yLabel),
    xBounds: range(given.xBounds ?? given.boundsX ?? given.bounds),
    yBounds: range(given.yBounds ?? given.boundsY),
    bandwidthX: size(given.bandwidthX ?? given.bandwidth),
    bandwidthY: size(given.bandwidthY ?? given.bandwidth),
    numBins: size(given.numBins),
    strokeWidth: size(given.strokeWidth),
    xType: text(given.xType),
    horizontal: given.horizontal === true || undefined,
    log: given.log === true || undefined,
    summarize: given.summarize === true || undefined,
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** @param {number} width */
function rowsAllowed(width) {
  return Math.min(MOST_ROWS, Math.floor(CELLS_IN_A_CHART / width));
}

/**
 * @param {Column[]} columns
 * @param {{rows: number[], weights: number[] | null}} selection
 * @returns {Table}
 */
function selected(columns, { rows, weights }) {
  const kept = columns.map(({ name, type, values }) => {
    const chosen = rows.map((row) => values[row]);
    return { name: shortened([name])[0], type, values: type === "category" ? shortened(chosen) : chosen };
  });
  return { columns: kept, weights, rows: columns[0].values.length };
}

/**
 * @param {Column[]} columns
 * @param {number} most
 */
function firstRows(columns, most) {
  return selected(columns, { rows: Array.from(columns[0].values.slice(0, most).keys()), weights: null });
}

/**
 * A picture's shape is read as a whole, and so its rows are resampled. A list of categories is read one by one,
 * and so each that is kept has its true probability.
 * @param {Column[]} columns
 * @param {number[]} probs
 * @param {number} most
 */
function weightedTable(columns, probs, most) {
  if (probs.length <= most)
    return selected(columns, { rows: probs.map((_, i) => i), weights: probs.slice() });
  if (columns.length === 1 && columns[0].type === "category")
    return selected(columns, likeliest(probs, most));
  return selected(columns, resampled(sortedRows(columns), probs, most));
}

/**
 * @param {Column} column
 * @param {number[]} probs
 * @param {number} most
 */
function marginalTable(column, probs, most) {
  const totals = new Map();
  for (const [i, value] of column.values.entries()) totals.set(value, (totals.get(value) ?? 0) + probs[i]);
  return weightedTable([{ ...column, values: [...totals.keys()] }], [...totals.values()], most);
}

/**
 * @param {Column[]} columns
 * @param {(kept: Column[]) => Table[]} tabulate Is given as many columns as a chart may have.
 */
function narrowed(columns, tabulate) {
  return {
    fields: columns.length,
    tables: columns.length > 0 ? tabulate(columns.slice(0, MOST_COLUMNS)) : [],
  };
}

/**
 * The columns that a kind of chart shows of a distribution's outcomes.
 * @param {string} kind
 * @param {any[]} values
 * @param {any} options
 */
function columnsFor(kind, values, options) {
  const whole = () => [columnOf("value", values)];
  if (kind === "table") {
    const fields = options.destructure === false ? null : fieldsOf("", values);
    return fields?.map(([name, field]) => columnOf(name, field)) ?? whole();
  }
  const columns = columnsOf(values);
  const isDiscrete = columns.every(({ type }) => type !== "number");
  const isTooFine =
    columns.length > MOST_DISCRETE_FIELDS || (columns.length > 1 && values.length > MOST_ROWS);
  if (kind === "auto") return isDiscrete && isTooFine ? whole() : columns;
  if (kind !== "hist" && kind !== "density") return columns;
  return isDiscrete && columns.length > 1 ? whole() : columns;
}

/**
 * @param {string} kind
 * @param {any[]} values Distinct.
 * @param {number[]} probs
 * @param {any} options
 */
export function distributionTables(kind, values, probs, options) {
  return narrowed(values.length > 0 ? columnsFor(kind, values, options) : [], (columns) => {
    const most = rowsAllowed(columns.length);
    if (kind === "auto" || kind === "parCoords") return [weightedTable(columns, probs, most)];
    if (kind !== "table") return columns.map((column) => marginalTable(column, probs, most));
    return [
      selected(columns, likeliest(probs, Math.min(options.top >= 1 ? Math.floor(options.top) : most, most))),
    ];
  });
}

/** @param {any[]} rows Records with the same keys, or arrays of one length. */
export function listedTables(rows) {
  const isNamed = sharedKeys(rows) !== null;
  const columns = fieldsOf("", rows)?.map(([name, field]) => columnOf(isNamed ? name : "", field));
  return narrowed(columns ?? [], (kept) => [firstRows(kept, rowsAllowed(kept.length))]);
}

/**
 * The columns are x, y and, under `groupBy`, the group.
 * @param {string} kind
 * @param {Points} points
 */
export function pointTables(kind, { xs, ys, probs, groups, options }) {
  const isNominal = kind === "bar" && options.xType !== "quantitative";
  const [x, y] = [(isNominal ? columnOf : coordinateOf)("x", xs), coordinateOf("y", ys)];
  const group = groups && kind !== "heatMap" ? [categoryOf(String(options.groupBy), groups)] : [];
  return narrowed(xs.length > 0 ? [x, y, ...group] : [], (columns) => {
    if (kind === "heatMap")
      return [weightedTable(columns, probs ?? xs.map(() => 1 / xs.length), CELLS_IN_A_CHART / 2)];
    if (kind === "scatter" && probs) return [weightedTable(columns, probs, MOST_ROWS)];
    if (xs.length <= MOST_ROWS || isNominal) return [firstRows(columns, MOST_ROWS)];
    const order = sortedRows([...group, x]);
    const rows =
      kind === "scatter"
        ? resampled(order, new Array(xs.length).fill(1), MOST_ROWS).rows
        : outline(order, y.values, group[0]?.values, MOST_ROWS);
    // Only a great many groups, each with its own ends, leave more.
    return [selected(columns, { rows: rows.slice(0, 2 * MOST_ROWS).sort((i, j) => i - j), weights: null })];
  });
}
