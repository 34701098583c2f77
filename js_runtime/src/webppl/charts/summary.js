// Tables and histograms of weighted values.

import { deviation } from "../deviation.js";
import { tally } from "../families/table.js";
import { atResolution, columns, label, rounded } from "./label.js";

const BAR_WIDTH = 30;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
/** A marginal with more outcomes than this is summarised, not listed. */
const MAX_ROWS = 100;
const BINS = 16;
/** The width of a narrower range's bins would round to zero. */
const NARROWEST_RANGE = 1e-300;

/** @param {number} fraction Of the full width. */
export function bar(fraction) {
  const eighths = fraction > 0 ? Math.round(Math.min(fraction, 1) * BAR_WIDTH * 8) : 0;
  return "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

/** @param {number[]} numbers */
export function extent(numbers) {
  let low = Infinity;
  let high = -Infinity;
  for (const x of numbers) [low, high] = [Math.min(low, x), Math.max(high, x)];
  return [low, high];
}

/**
 * The keys of values that are all records with the same keys, or null.
 * @param {any[]} values
 */
export function sharedKeys(values) {
  if (!values.every((value) => value?.constructor === Object)) return null;
  const keys = Object.keys(values[0]);
  const same = values.every(
    (value) => Object.keys(value).length === keys.length && keys.every((key) => key in value),
  );
  return same && keys.length > 0 ? keys : null;
}

/** @param {number} p */
function probability(p) {
  return p > 0 && p < 1e-4 ? p.toExponential(2) : p.toFixed(6);
}

/**
 * One row for each outcome: numbers in order, anything else most probable first. Records get a column a field.
 * @param {any[]} values Distinct.
 * @param {number[]} probs
 */
export function table(values, probs, { limit = Infinity, log = false } = {}) {
  const byMass = values.map((_, i) => i).sort((i, j) => probs[j] - probs[i]);
  const shown = byMass.slice(0, limit);
  const peak = probs[byMass[0]];
  const numeric = values.every((value) => typeof value === "number");
  if (numeric) shown.sort((i, j) => values[i] - values[j]);
  const keys = sharedKeys(values);
  const head = [...(keys ?? ["value"]), log ? "log probability" : "probability", ""];
  const rows = shown.map((i) => [
    ...(keys ? keys.map((key) => label(values[i][key])) : [label(values[i])]),
    log ? Math.log(probs[i]).toFixed(6) : probability(probs[i]),
    bar(probs[i] / peak),
  ]);
  const text = columns([head, ...rows], (j) => j === head.length - 2 || (numeric && j === 0));
  if (shown.length === values.length) return text;
  const rest = byMass.slice(limit).reduce((sum, i) => sum + probs[i], 0);
  return `${text}\n... and ${values.length - shown.length} more, with probability ${probability(rest)} in all`;
}

/**
 * @param {number[]} values
 * @param {number[]} probs
 */
function describeNumbers(values, probs) {
  const mean = values.reduce((sum, x, i) => sum + x * probs[i], 0);
  const sd = deviation(values, probs);
  const order = values.map((_, i) => i).sort((i, j) => values[i] - values[j]);
  const [low, median, high] = [0.025, 0.5, 0.975].map((level) => {
    let mass = 0;
    const found = order.find((i) => {
      mass += probs[i];
      return mass >= level;
    });
    return values[found ?? order[order.length - 1]];
  });
  const digits = 4 + (sd > 0 ? Math.max(0, Math.floor(Math.log10(Math.abs(mean) / sd))) : 0);
  const show = (/** @type {number} */ x) => rounded(x, digits);
  return `mean ${show(mean)}, sd ${rounded(sd)}, median ${show(median)}, 95% from ${show(low)} to ${show(high)}`;
}

/**
 * The least of 1, 2 and 5 times a power of ten that is at least `rough`.
 * @param {number} rough
 */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((multiple) => multiple * power >= rough * (1 - 1e-9)) ?? 10);
}

/**
 * @param {number[]} values Finite.
 * @param {number[]} probs
 * @param {{numBins?: number, bounds?: unknown}} [options]
 */
export function histogram(values, probs, { numBins = BINS, bounds } = {}) {
  const [low, high] = Array.isArray(bounds) ? bounds : extent(values);
  if (!(high - low > NARROWEST_RANGE && Number.isFinite(high - low)))
    return table(values, probs, { limit: MAX_ROWS });
  const whole = values.every(Number.isSafeInteger);
  const step = Math.max(
    roundStep((high - low) / Math.max(1, Math.min(numBins, MAX_ROWS)) / 1.25),
    whole ? 1 : 0,
  );
  const first = Math.floor(low / step + 1e-9);
  const last = whole ? Math.floor(high / step) : Math.max(first, Math.ceil(high / step - 1e-9) - 1);
  const masses = new Array(last - first + 1).fill(0);
  values.forEach((x, i) => {
    if (x >= low && x <= high) masses[Math.min(Math.floor(x / step + 1e-9), last) - first] += probs[i];
  });
  const peak = extent(masses)[1];
  const edge = atResolution(step);
  const rows = masses.map((mass, i) => [
    edge((first + i) * step),
    edge((first + i + 1) * step - (whole ? 1 : 0)),
    mass.toFixed(4),
    bar(mass / peak),
  ]);
  return `${describeNumbers(values, probs)}\n${columns([["from", "to", "probability", ""], ...rows], (j) => j < 3)}`;
}

/**
 * The distribution of one field or element.
 * @param {any[]} values
 * @param {number[]} probs
 * @param {string | number} key
 */
export function project(values, probs, key) {
  const outcomes = tally(
    values.map((value) => value[key]),
    probs,
    1,
  );
  return { values: outcomes.values, probs: outcomes.probabilities() };
}

/**
 * A table if it is short; otherwise a histogram of numbers, a summary for each field of records, or the top
 * of the table.
 * @param {any[]} values Distinct.
 * @param {number[]} probs
 * @returns {string}
 */
export function summarise(values, probs, limit = MAX_ROWS) {
  if (values.length <= limit) return table(values, probs);
  if (values.every(Number.isFinite)) return histogram(values, probs);
  const keys = sharedKeys(values);
  return keys ? eachField(values, probs, keys) : table(values, probs, { limit: Math.min(limit, 2 * BINS) });
}

/**
 * @param {any[]} values
 * @param {number[]} probs
 * @param {string[]} keys
 */
export function eachField(values, probs, keys) {
  const sections = keys.map((key) => {
    const field = project(values, probs, key);
    return `${key}:\n${summarise(field.values, field.probs, 2 * BINS).replace(/^/gm, "  ")}`;
  });
  return sections.join("\n");
}
