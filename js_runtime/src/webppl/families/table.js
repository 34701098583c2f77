import { Distribution } from "../../distributions/distribution.js";
import { ValueIndex } from "../../values/index.js";
import { warnOfLookalikes } from "../lookalikes.js";

/**
 * Distinct values with their scores.
 * @extends {ValueIndex<any>}
 */
export class Outcomes extends ValueIndex {
  /**
   * Keeps the arrays, or copies of them in the order of WebPPL's `support()`.
   * @param {any[]} values
   * @param {number[]} scores
   * @param {number[] | null} probs Given where they are known more exactly than `exp(score)`.
   * @param {any[]} [held] What the values held when they were given.
   */
  constructor(values, scores, probs, held = values) {
    const order = keyOrder(values);
    const ordered = order === null ? values : permuted(values, order);
    super(ordered, held === values ? ordered : order === null ? held : permuted(held, order));
    this.scores = order === null ? scores : permuted(scores, order);
    this.probs = order === null || probs === null ? probs : permuted(probs, order);
  }

  probabilities() {
    this.probs ??= this.scores.map(Math.exp);
    return this.probs;
  }
}

/**
 * @template T
 * @param {T[]} items
 * @param {number[]} order
 */
function permuted(items, order) {
  return order.map((i) => items[i]);
}

/** @param {unknown} value */
function isArrayIndex(value) {
  return typeof value === "number" && value >>> 0 === value && value < 0xffffffff;
}

/**
 * WebPPL keeps outcomes as the keys of an object, so those that look like array indices come first, ascending.
 * Null if the values are in that order already.
 * @param {any[]} values
 */
function keyOrder(values) {
  let sorted = true;
  for (let i = 1; sorted && i < values.length; i++) {
    sorted = !isArrayIndex(values[i]) || (isArrayIndex(values[i - 1]) && values[i - 1] < values[i]);
  }
  if (sorted) return null;
  /** @type {number[]} */
  const indices = [];
  /** @type {number[]} */
  const others = [];
  for (let i = 0; i < values.length; i++) (isArrayIndex(values[i]) ? indices : others).push(i);
  return indices.sort((i, j) => values[i] - values[j]).concat(others);
}

/**
 * Merges equal values.
 * @param {ArrayLike<any>} values
 * @param {ArrayLike<number> | null} weights Null for equal weights.
 * @param {number} total
 * @param {ArrayLike<any> | null} [held] What the values held, if they were `preserved` earlier.
 */
export function tally(values, weights, total, held = null) {
  const index = new ValueIndex();
  const keys = held ?? values;
  /** @type {number[]} */
  const probs = [];
  for (let i = 0, position = 0; i < values.length; i++) {
    // A chain repeats its value whenever it rejects, and a filter whenever it resamples.
    if (i === 0 || keys[i] !== keys[i - 1]) position = index.intern(values[i], held?.[i]);
    const weight = weights === null ? 1 : weights[i];
    if (position === probs.length) probs.push(weight);
    else probs[position] += weight;
  }
  const scores = [];
  for (let i = 0; i < probs.length; i++) {
    probs[i] /= total;
    scores.push(Math.log(probs[i]));
  }
  warnOfLookalikes(index.values);
  const outcomes = new Outcomes(index.values, scores, probs, index.held);
  if (outcomes.values === index.values) outcomes.hashes = index.hashes;
  return outcomes;
}

/** A distribution given by a table of outcomes, which is built only if it is needed: draws may not need it. */
export class TableDistribution extends Distribution {
  /** @param {Outcomes | null} outcomes */
  constructor(outcomes) {
    super();
    this.outcomes = outcomes;
  }

  /** @returns {Outcomes} */
  tabulate() {
    throw new TypeError("a table distribution without outcomes must define `tabulate`");
  }

  table() {
    this.outcomes ??= this.tabulate();
    return this.outcomes;
  }

  /** @param {unknown} value */
  score(value) {
    const table = this.table();
    const position = table.indexOf(value);
    return position < 0 ? -Infinity : table.scores[position];
  }

  supportSize() {
    return this.table().values.length;
  }

  /** @param {number} index */
  valueAt(index) {
    return this.table().values[index];
  }

  /** @param {number} index */
  scoreAt(index) {
    return this.table().scores[index];
  }

  /** A copy, because programs sort it in place. */
  support() {
    return this.table().values.slice();
  }

  /** @returns {unknown[]} */
  parameters() {
    const { held, scores } = this.table();
    return [held, scores];
  }
}
