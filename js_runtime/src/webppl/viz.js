// The `viz` and `print` of WebPPL's online editor, drawn as text.

import { Distribution } from "../distributions/distribution.js";
import { describe } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { session } from "../session.js";
import { isTensor } from "../tensors/tensor.js";
import { columns, label, rounded } from "./charts/label.js";
import { plot, shade } from "./charts/plane.js";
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

/**
 * @param {string} name
 * @param {unknown} data A distribution, or an array of samples.
 * @returns {{values: any[], probs: number[]}}
 */
function weighted(name, data) {
  if (data instanceof Distribution) {
    if (data.supportSize() === 0)
      return weighted(
        name,
        Array.from({ length: DRAWS }, () => data.sample()),
      );
    const values = supportOf(data);
    return { values, probs: values.map((_, i) => Math.exp(data.scoreAt(i))) };
  }
  const samples = isTensor(data) ? data.toFlatArray() : data;
  if (!Array.isArray(samples)) {
    throw new ModelError(
      `\`${name}\` needs a distribution or an array of samples, but got ${describe(data)}`,
    );
  }
  const outcomes = tally(samples, null, samples.length);
  return { values: outcomes.values, probs: outcomes.probabilities() };
}

/**
 * Makes a chart of one distribution.
 * @param {string} name
 * @param {(values: any[], probs: number[], options: any) => string} render
 * @returns {(data: unknown, options?: unknown) => void}
 */
function chart(name, render) {
  return (data, options) => {
    const { values, probs } = weighted(name, data);
    const settings = typeof options === "object" && options !== null ? options : {};
    if (typeof options === "string") draw(options);
    draw(values.length === 0 ? "(no data)" : render(values, probs, settings));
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
 * @param {string} name
 * @param {any[]} operands
 * @returns {{xs: any[], ys: any[], weights: number[], options: any}}
 */
function points(name, operands) {
  const [first, second, third] = operands.map((operand) =>
    isTensor(operand) ? operand.toFlatArray() : operand,
  );
  if (Array.isArray(first) && Array.isArray(second)) {
    const xs = first.slice(0, second.length);
    return { xs, ys: second.slice(0, xs.length), weights: xs.map(() => 1), options: third ?? {} };
  }
  const { values, probs } = Array.isArray(first)
    ? { values: first, probs: first.map(() => 1) }
    : weighted(name, first);
  const rows = values.map((value) => (isTensor(value) ? value.toFlatArray() : value));
  const options = second ?? {};
  if (!rows.every((row) => typeof row === "object" && row !== null)) {
    if (Array.isArray(first)) return { xs: rows.map((_, i) => i), ys: rows, weights: probs, options };
    return { xs: rows, ys: probs, weights: probs, options };
  }
  const keys = Object.keys(rows[0] ?? {}).filter((key) => key !== options.groupBy);
  const [x, y] = keys.includes("x") && keys.includes("y") ? ["x", "y"] : keys;
  const titles = Array.isArray(rows[0]) ? {} : { xLabel: x, yLabel: y };
  return {
    xs: rows.map((row) => row[x]),
    ys: rows.map((row) => row[y]),
    weights: probs,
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
 * @param {string} name
 * @param {((xs: number[], ys: number[], weights: number[], options: any) => string) | null} render
 * @returns {(...operands: any[]) => void}
 */
function planar(name, render) {
  return (...operands) => {
    const { xs, ys, weights, options } = points(name, operands);
    const kept = xs.map((_, i) => i).filter((i) => Number.isFinite(xs[i]) && Number.isFinite(ys[i]));
    if (xs.length === 0) return draw("(no data)");
    if (render === null || kept.length === 0) return draw(bars(xs, ys, options));
    if (name === "viz.line") kept.sort((i, j) => xs[i] - xs[j]);
    const select = (/** @type {number[]} */ numbers) => kept.map((i) => numbers[i]);
    draw(render(select(xs), select(ys), select(weights), options));
  };
}

const auto = chart("viz", automatic);

const tableOfDistribution = chart("viz.table", (values, probs, options) =>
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
  draw(columns(keys ? [keys, ...rows] : rows, () => false));
}

export const viz = Object.assign(
  (/** @type {unknown} */ data, /** @type {unknown} */ options) => auto(data, options),
  {
    auto,
    table,
    hist: chart("viz.hist", automatic),
    density: chart("viz.density", (values, probs, options) =>
      values.every(Number.isFinite)
        ? charts.histogram(values, probs, options)
        : automatic(values, probs, options),
    ),
    marginals: chart("viz.marginals", (values, probs, options) => {
      const tuples = values.every((value) => Array.isArray(value) && value.length === values[0].length);
      const keys = tuples ? Object.keys(values[0]) : charts.sharedKeys(values);
      return keys ? charts.eachField(values, probs, keys) : automatic(values, probs, options);
    }),
    bar: planar("viz.bar", null),
    line: planar("viz.line", (xs, ys, _, options) => plot(xs, ys, true, options)),
    scatter: planar("viz.scatter", (xs, ys, _, options) => plot(xs, ys, false, options)),
    heatMap: planar("viz.heatMap", shade),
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
