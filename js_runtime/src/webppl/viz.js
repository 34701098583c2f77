// The `viz` and `print` of WebPPL's online editor. A chart is drawn as text, and recorded for a picture.

import { Distribution } from "../distributions/distribution.js";
import { describe } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { session } from "../session.js";
import { isTensor } from "../tensors/tensor.js";
import { columns, label, rounded } from "./charts/label.js";
import { plot, shade } from "./charts/plane.js";
import { distributionTables, listedTables, pointTables, record } from "./charts/record.js";
import * as charts from "./charts/summary.js";
import { supportOf } from "./families/interface.js";
import { tally } from "./families/table.js";
import { isMarginal } from "./marginal.js";

/** How many draws stand for a distribution that cannot be listed. */
const DRAWS = 10_000;
/** More distinct numbers than this are binned. */
const MAX_BARS = 40;

/** @param {string} text */
function draw(text) {
  session.write(`${text}\n`);
}

/** @type {typeof record} */
function show(kind, text, options, makeTables) {
  record(kind, text, options, makeTables);
  draw(text);
}

/**
 * @param {unknown} options Text in their place is a title.
 * @returns {any}
 */
function settingsOf(options) {
  if (typeof options === "string") return { title: options };
  return typeof options === "object" && options !== null ? options : {};
}

/**
 * @param {string} kind
 * @param {unknown} data A distribution, or an array of samples.
 * @returns {{values: any[], probs: number[]}}
 */
function weighted(kind, data, draws = DRAWS) {
  if (data instanceof Distribution) {
    if (data.supportSize() === 0)
      return weighted(
        kind,
        Array.from({ length: draws }, () => data.sample()),
      );
    const values = supportOf(data);
    return { values, probs: values.map((_, i) => Math.exp(data.scoreAt(i))) };
  }
  const samples = isTensor(data) ? data.toFlatArray() : data;
  if (!Array.isArray(samples)) {
    const name = kind === "auto" ? "viz" : `viz.${kind}`;
    throw new ModelError(
      `\`${name}\` needs a distribution or an array of samples, but got ${describe(data)}`,
    );
  }
  const outcomes = tally(samples, null, samples.length);
  return { values: outcomes.values, probs: outcomes.probabilities() };
}

/**
 * One missing value would turn a column's histogram into a bar for each of its numbers.
 * @param {string} kind
 * @param {unknown} data
 */
function withoutGaps(kind, data) {
  if (!Array.isArray(data) || kind === "table") return data;
  const present = data.filter((value) => value !== undefined && value !== null);
  if (present.length === data.length || !present.every(Number.isFinite)) return data;
  if (kind !== "density" && new Set(present).size <= MAX_BARS) return data;
  draw(`Missing, and so left out: ${data.length - present.length} of ${data.length} values.`);
  return present;
}

/**
 * Makes a chart of one distribution.
 * @param {string} kind
 * @param {(values: any[], probs: number[], options: any) => string} render
 * @returns {(data: unknown, options?: unknown) => void}
 */
function chart(kind, render) {
  return (data, options) => {
    const settings = settingsOf(options);
    const draws = settings.samples >= 1 ? settings.samples : DRAWS;
    const { values, probs } = weighted(kind, withoutGaps(kind, data), draws);
    const heading = typeof options === "string" ? `${options}\n` : "";
    const text = values.length === 0 ? "(no data)" : render(values, probs, settings);
    show(kind, heading + text, settings, () => distributionTables(kind, values, probs, settings));
  };
}

/** @type {Parameters<typeof chart>[1]} */
function automatic(values, probs, options) {
  const fine = values.length > MAX_BARS || options.numBins !== undefined;
  if (fine && values.every(Number.isFinite)) return charts.histogram(values, probs, options);
  return charts.summarise(values, probs, MAX_BARS);
}

/**
 * Points given as two arrays, or as an array or distribution of pairs or of records.
 * @param {string} kind
 * @param {any[]} operands
 * @returns {import("./charts/record.js").Points}
 */
function points(kind, operands) {
  const [first, second, third] = operands.map((operand) =>
    isTensor(operand) ? operand.toFlatArray() : operand,
  );
  if (Array.isArray(first) && Array.isArray(second)) {
    const xs = first.slice(0, second.length);
    return { xs, ys: second.slice(0, xs.length), probs: null, groups: null, options: settingsOf(third) };
  }
  const { values, probs } = Array.isArray(first) ? { values: first, probs: null } : weighted(kind, first);
  const rows = values.map((value) => (isTensor(value) ? value.toFlatArray() : value));
  const options = settingsOf(second);
  if (!rows.every((row) => typeof row === "object" && row !== null)) {
    if (probs === null) return { xs: rows.map((_, i) => i), ys: rows, probs, groups: null, options };
    return { xs: rows, ys: probs, probs, groups: null, options };
  }
  const keys = Object.keys(rows[0] ?? {}).filter((key) => key !== options.groupBy);
  const [x, y] = keys.includes("x") && keys.includes("y") ? ["x", "y"] : keys;
  const titles = Array.isArray(rows[0]) ? {} : { xLabel: x, yLabel: y };
  return {
    xs: rows.map((row) => row[x]),
    ys: rows.map((row) => row[y]),
    probs,
    groups: rows.some((row) => options.groupBy in row) ? rows.map((row) => row[options.groupBy]) : null,
    options: { ...titles, ...options },
  };
}

/**
 * @param {any[]} xs
 * @param {any[]} ys
 * @param {any} options
 */
function bars(xs, ys, options) {
  const peak = charts.extent(ys.filter(Number.isFinite).map(Math.abs))[1];
  const rows = xs.map((x, i) => [
    typeof x === "string" ? x : label(x),
    typeof ys[i] === "number" ? rounded(ys[i]) : label(ys[i]),
    charts.bar(Math.abs(ys[i]) / peak),
  ]);
  if (options.xLabel || options.yLabel)
    rows.unshift([String(options.xLabel ?? ""), String(options.yLabel ?? ""), ""]);
  return columns(rows, (j) => j === 1);
}

/**
 * Makes a chart of points. Those that are not numbers fall back to bars, and infinite ones are left out.
 * @param {string} kind
 * @param {((xs: number[], ys: number[], weights: number[], options: any) => string) | null} render
 * @returns {(...operands: any[]) => void}
 */
function planar(kind, render) {
  /** @param {import("./charts/record.js").Points} points */
  function text({ xs, ys, probs, options }) {
    const kept = xs.map((_, i) => i).filter((i) => Number.isFinite(xs[i]) && Number.isFinite(ys[i]));
    if (xs.length === 0) return "(no data)";
    if (render === null || kept.length === 0) return bars(xs, ys, options);
    if (kind === "line") kept.sort((i, j) => xs[i] - xs[j]);
    const select = (/** @type {number[]} */ numbers) => kept.map((i) => numbers[i]);
    return render(select(xs), select(ys), probs ? select(probs) : kept.map(() => 1), options);
  }
  return (...operands) => {
    const found = points(kind, operands);
    show(kind, text(found), found.options, () => pointTables(kind, found));
  };
}

/** @type {Parameters<typeof chart>[1]} */
function fieldByField(values, probs, options) {
  const tuples = values.every((value) => Array.isArray(value) && value.length === values[0].length);
  const keys = tuples ? Object.keys(values[0]) : charts.sharedKeys(values);
  return keys ? charts.eachField(values, probs, keys) : automatic(values, probs, options);
}

const auto = chart("auto", automatic);

const tableOfDistribution = chart("table", (values, probs, options) =>
  charts.table(values, probs, { limit: options.top > 0 ? options.top : Infinity, log: options.log === true }),
);

/**
 * An array of records or of arrays is shown row by row; anything else as a distribution.
 * @param {unknown} data
 * @param {unknown} [options]
 */
function table(data, options) {
  const grid =
    Array.isArray(data) &&
    data.length > 0 &&
    data.every((row) => Array.isArray(row) && row.length === data[0].length);
  const keys = Array.isArray(data) && data.length > 0 ? charts.sharedKeys(data) : null;
  if (!Array.isArray(data) || !(grid || keys)) return tableOfDistribution(data, options);
  const rows = data.map((row) => (keys ? keys.map((key) => row[key]) : row).map(label));
  const text = columns(keys ? [keys, ...rows] : rows, () => false);
  show("table", text, settingsOf(options), () => listedTables(data));
}

export const viz = Object.assign(
  (/** @type {unknown} */ data, /** @type {unknown} */ options) => auto(data, options),
  {
    auto,
    table,
    hist: chart("hist", automatic),
    density: chart("density", (values, probs, options) =>
      values.every(Number.isFinite)
        ? charts.histogram(values, probs, options)
        : automatic(values, probs, options),
    ),
    marginals: chart("marginals", fieldByField),
    parCoords: chart("parCoords", fieldByField),
    bar: planar("bar", null),
    line: planar("line", (xs, ys, _, options) => plot(xs, ys, true, options)),
    scatter: planar("scatter", (xs, ys, _, options) => plot(xs, ys, false, options)),
    heatMap: planar("heatMap", shade),
    print,
  },
);

/** @param {unknown[]} values */
export function print(...values) {
  draw(
    values
      .map((value) => (typeof value === "string" ? value : isMarginal(value) ? value.show() : label(value)))
      .join(" "),
  );
}
