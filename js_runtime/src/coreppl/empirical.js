import { Distribution } from "../distributions/distribution.js";
import { logAddExp, logSumExp } from "../distributions/special.js";
import { pickFromSums, runningSums } from "../distributions/weights.js";
import { ModelError } from "../errors.js";
import { ValueIndex } from "../values/index.js";

/**
 * @typedef {object} Provenance
 * @property {number} [logZ]
 * @property {number} [acceptanceRate]
 * @property {string} [method]
 * @property {import("../session.js").Posterior["kind"]} [kind]
 * @property {number} [perStep]
 * @property {Record<string, unknown[]>} [stats]
 */

/** Weighted samples as a distribution: what `infer` returns. */
export class Empirical extends Distribution {
  /**
   * @param {any[]} values
   * @param {ArrayLike<number>} logWeights Unnormalised.
   * @param {Provenance} [provenance]
   */
  constructor(
    values,
    logWeights,
    { logZ = 0, acceptanceRate = Number.NaN, method, kind, perStep, stats } = {},
  ) {
    super();
    const logTotal = logSumExp(logWeights);
    this.values = values;
    this.logWeights = Float64Array.from(logWeights);
    for (let i = 0; logTotal > -Infinity && i < values.length; i++) this.logWeights[i] -= logTotal;
    this.logZ = logZ;
    this.acceptanceRate = acceptanceRate;
    this.method = method;
    this.kind = kind;
    this.perStep = perStep;
    this.stats = stats;
    /** @type {Float64Array | null} */
    this.sums = null;
    /** @type {{outcomes: ValueIndex, logMasses: number[]} | null} */
    this.tallied = null;
  }

  /** The distinct values that have some mass, and the mass of the samples that equal each. */
  get table() {
    if (this.tallied === null) {
      const outcomes = new ValueIndex();
      /** @type {number[]} */
      const logMasses = [];
      this.values.forEach((value, i) => {
        if (this.logWeights[i] === -Infinity) return;
        const at = outcomes.intern(value);
        logMasses[at] = logAddExp(logMasses[at] ?? -Infinity, this.logWeights[i]);
      });
      this.tallied = { outcomes, logMasses };
    }
    return this.tallied;
  }

  sample() {
    this.sums ??= runningSums(this.logWeights.map(Math.exp));
    if (!(this.sums[this.sums.length - 1] > 0)) refuseToDraw();
    return this.values[pickFromSums(this.sums)];
  }

  /** @param {unknown} value */
  score(value) {
    const at = this.table.outcomes.indexOf(value);
    return at < 0 ? -Infinity : this.scoreAt(at);
  }

  supportSize() {
    return this.table.logMasses.length || refuseToDraw();
  }

  /** @param {number} index */
  valueAt(index) {
    return this.table.outcomes.values[index];
  }

  /** @param {number} index */
  scoreAt(index) {
    return this.table.logMasses[index];
  }

  parameters() {
    return [this.values, this.logWeights];
  }
}

/** @returns {never} */
function refuseToDraw() {
  throw new ModelError("cannot draw from an empirical distribution that has no sample of non-zero weight");
}

let classesMade = 0;

/**
 * The class for what an inner sampler gives. No program can compare functions, so the optimiser is free to let
 * one closure serve many executions. MCMC must not notice. So a result that holds a function gets a class and a
 * measure of its own, which keeps any value from being carried over to it.
 * @param {unknown[]} values
 * @returns {typeof Empirical}
 */
export function innerClassFor(values) {
  if (!values.some(holdsFunction)) return Empirical;
  const measure = `functions ${classesMade++}`;
  return class extends Empirical {
    get measure() {
      return measure;
    }
  };
}

/** @type {(value: any) => boolean} */
function holdsFunction(value) {
  if (typeof value !== "object" || value === null) return typeof value === "function";
  if (value instanceof Distribution) return value.parameters().some(holdsFunction);
  return Object.values(typeof value.elements === "function" ? value.elements() : value).some(holdsFunction);
}
