// What `Infer` returns: a table of exact probabilities, or a list of samples.

import { logSumExp } from "../distributions/special.js";
import { pick, pickFromSums, runningSums, SCAN_LIMIT, totalOf } from "../distributions/weights.js";
import { ModelError } from "../errors.js";
import { randomBelow } from "../random/index.js";
import { session } from "../session.js";
import { isTensor, isVector } from "../tensors/tensor.js";
import { allPreserved, asItWas } from "../values/index.js";
import { summarise } from "./charts/summary.js";
import { declare, INSPECT } from "./families/interface.js";
import { Outcomes, TableDistribution, tally } from "./families/table.js";
import { warnOfLookalikes } from "./lookalikes.js";
import { serialize } from "./serialize.js";

/** @typedef {import("../session.js").Posterior} Posterior */
/** @typedef {Pick<Posterior, "method" | "kind"> & Partial<Pick<Posterior, "acceptanceRate" | "perStep" | "stats">>} Origin */

/** @type {(values: any[], held: any[], index: number) => any} */
function outcomeAt(values, held, index) {
  if (held !== values) values[index] = asItWas(values[index], held[index]);
  return values[index];
}

class InferredDistribution extends TableDistribution {
  /** @param {Outcomes | null} outcomes */
  constructor(outcomes) {
    super(outcomes);
    /** @type {number | undefined} The log of the evidence, where the method estimates it. */
    this.normalizationConstant = undefined;
    /** @type {Origin | null} */
    this.origin = null;
    /** @type {Float64Array | null} */
    this.sums = null;
    /** @type {Record<string, {val: unknown, prob: number}> | null} */
    this.keyed = null;
  }

  /** @param {number} index */
  valueAt(index) {
    const { values, held } = this.table();
    return outcomeAt(values, held, index);
  }

  support() {
    const { values, held } = this.table();
    return held === values ? values.slice() : values.map((_, i) => outcomeAt(values, held, i));
  }

  /** The outcomes under their JSON text. Those that JSON cannot tell apart are numbered. */
  getDist() {
    if (this.keyed === null) {
      const probs = this.table().probabilities();
      /** @type {Record<string, {val: unknown, prob: number}>} */
      const keyed = {};
      this.support().forEach((val, i) => {
        const key = String(serialize(val));
        keyed[key in keyed ? `${key} #${i}` : key] = { val, prob: probs[i] };
      });
      this.keyed = keyed;
    }
    return this.keyed;
  }

  print() {
    const entries = Object.entries(this.getDist()).sort((a, b) => b[1].prob - a[1].prob);
    return ["Marginal:", ...entries.map(([key, { prob }]) => `    ${key} : ${prob}`)].join("\n");
  }

  /** The marginal as a table for people to read. */
  show() {
    const table = this.table();
    return summarise(table.held, table.probabilities());
  }

  [INSPECT]() {
    return session.asWebppl ? this.print() : this.show();
  }
}

export class Marginal extends InferredDistribution {
  get params() {
    return { dist: this.getDist() };
  }

  get supp() {
    return this.support();
  }

  /** @param {unknown[]} values Copies of the outcomes, for the same inference run again. */
  withOutcomes(values) {
    const table = this.table();
    const held = table.held === table.values ? values : table.held;
    const outcomes = new Outcomes(values, table.scores, table.probs, held);
    outcomes.hashes = table.hashes;
    return Object.assign(new Marginal(outcomes), { origin: this.origin });
  }

  sample() {
    const probs = this.table().probabilities();
    if (probs.length > SCAN_LIMIT) {
      this.sums ??= runningSums(probs);
      return this.valueAt(pickFromSums(this.sums));
    }
    let total = 0;
    for (let i = 0; i < probs.length; i++) total += probs[i];
    return this.valueAt(pick(probs, total));
  }
}

export class SampleBasedMarginal extends InferredDistribution {
  /**
   * @param {any[]} draws
   * @param {any[]} held What each draw held when it was returned; the same array if none can have changed.
   * @param {ArrayLike<number | undefined> | null} drawScores
   * @param {ArrayLike<number> | null} logWeights Normalised; null if the draws weigh the same.
   */
  constructor(draws, held, drawScores, logWeights) {
    super(null);
    this.draws = draws;
    this.held = held;
    this.drawScores = drawScores;
    this.logWeights = logWeights;
    /** @type {{value: unknown, score?: number, logWeight?: number}[] | null} */
    this.records = null;
  }

  get samples() {
    const { drawScores, logWeights } = this;
    this.records ??= this.draws.map((_, i) => {
      const value = this.drawAt(i);
      const record = drawScores?.[i] === undefined ? { value } : { value, score: drawScores[i] };
      return logWeights === null ? record : { ...record, logWeight: logWeights[i] };
    });
    return this.records;
  }

  get params() {
    return { samples: this.samples, numSamples: this.draws.length };
  }

  /** @param {number} index */
  drawAt(index) {
    return outcomeAt(this.draws, this.held, index);
  }

  tabulate() {
    if (this.logWeights === null) return tally(this.draws, null, this.draws.length, this.held);
    // The weights sum to 1 only up to rounding, and a sole outcome must get exactly 1.
    const weights = Array.from(this.logWeights, Math.exp);
    return tally(this.draws, weights, totalOf("Marginal", weights), this.held);
  }

  sample() {
    if (this.logWeights === null) return this.drawAt(randomBelow(this.draws.length));
    this.sums ??= runningSums(Array.from(this.logWeights, Math.exp));
    return this.drawAt(pickFromSums(this.sums));
  }
}

declare(Marginal, "Marginal", { params: ["dist"] });
declare(SampleBasedMarginal, "SampleBasedMarginal", { params: ["samples"] });

/** @param {number} logTotal */
function checkMass(logTotal) {
  if (logTotal === -Infinity)
    throw new ModelError("every execution has probability zero, so there is no marginal");
  if (!Number.isFinite(logTotal)) throw new ModelError(`the executions' total weight is ${logTotal}`);
}

/**
 * Impossible values are dropped. No array is kept.
 * @param {unknown[]} values Distinct, in order of discovery.
 * @param {ArrayLike<number>} logWeights Unnormalised.
 * @param {unknown[]} [held] What each value held when it was returned.
 */
export function exactMarginal(values, logWeights, held = allPreserved(values)) {
  const logTotal = logSumExp(logWeights);
  checkMass(logTotal);
  let size = 0;
  for (let i = 0; i < values.length; i++) if (logWeights[i] > -Infinity) size++;
  // Sized exactly: the first `push` would reserve 17 slots, and nested inference keeps many tiny marginals.
  const possible = new Array(size);
  const scores = new Array(size);
  for (let i = 0, kept = 0; kept < size; i++) {
    if (logWeights[i] === -Infinity) continue;
    possible[kept] = values[i];
    scores[kept++] = logWeights[i] - logTotal;
  }
  warnOfLookalikes(possible);
  const copies = held === values ? possible : held.filter((_, i) => logWeights[i] > -Infinity);
  return new Marginal(new Outcomes(possible, scores, null, copies));
}

/**
 * Takes over the arrays. Draws of weight zero are dropped.
 * @param {any[]} values
 * @param {ArrayLike<number | undefined> | null} scores
 * @param {ArrayLike<number> | null} [logWeights] Unnormalised.
 * @param {any[]} [held] What each value held when it was returned.
 */
export function sampledMarginal(values, scores, logWeights = null, held = allPreserved(values)) {
  if (values.length === 0) throw new ModelError("a marginal needs at least one sample");
  if (logWeights === null) return new SampleBasedMarginal(values, held, scores, null);
  const logTotal = logSumExp(logWeights);
  checkMass(logTotal);
  const kept = values.map((_, i) => i).filter((i) => logWeights[i] > -Infinity);
  const draws = kept.map((i) => values[i]);
  return new SampleBasedMarginal(
    draws,
    held === values ? draws : kept.map((i) => held[i]),
    scores && kept.map((i) => scores[i]),
    kept.map((i) => logWeights[i] - logTotal),
  );
}

/**
 * @param {unknown} value
 * @returns {value is Marginal | SampleBasedMarginal}
 */
export function isMarginal(value) {
  return value instanceof InferredDistribution;
}

/**
 * @param {Marginal | SampleBasedMarginal} marginal
 * @returns {Posterior}
 */
export function toPosterior(marginal) {
  const sampled = marginal instanceof SampleBasedMarginal;
  const samples = sampled ? marginal.held : marginal.table().held;
  const logWeights = sampled ? marginal.logWeights : marginal.table().scores;
  const rate = marginal.origin?.acceptanceRate;
  return {
    method: marginal.origin?.method ?? (sampled ? "forward" : "enumerate"),
    kind: marginal.origin?.kind ?? (sampled ? "weighted" : "exact"),
    samples: samples.map(plainValue),
    logWeights: logWeights ?? new Float64Array(samples.length).fill(0 - Math.log(samples.length)),
    logZ: marginal.normalizationConstant ?? null,
    acceptanceRate: Number.isFinite(rate) ? /** @type {number} */ (rate) : null,
    perStep: marginal.origin?.perStep,
    stats: marginal.origin?.stats,
  };
}

/**
 * The value as the result document holds it: a vector becomes an array, another tensor nested arrays, and a
 * distribution what its `toJSON` gives.
 * @param {any} value
 * @returns {unknown}
 */
export function plainValue(value) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(plainValue);
  if (isTensor(value)) return isVector(value) ? value.toFlatArray() : value.toArray();
  if (value instanceof Float64Array) return Array.from(value);
  if (typeof value.toJSON === "function") return plainValue(value.toJSON());
  for (const key in value) {
    if (typeof value[key] !== "object") continue;
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plainValue(field)]));
  }
  return value;
}
