import { Distribution } from "../distributions/distribution.js";
import { logAddExp, logSumExp } from "../distributions/special.js";
import { pickFromSums, runningSums } from "../distributions/weights.js";
import { ModelError } from "../errors.js";
import { ValueMap } from "../values/index.js";

/**
 * @typedef {object} Provenance
 * @property {number} [logZ]
 * @property {number} [acceptanceRate]
 * @property {string} [method]
 * @property {import("../session.js").Posterior["kind"]} [kind]
 * @property {number} [perStep]
 */

/** Weighted samples as a distribution: what `infer` returns. */
export class Empirical extends Distribution {
  /**
   * @param {any[]} values
   * @param {ArrayLike<number>} logWeights Unnormalised.
   * @param {Provenance} [provenance]
   */
  constructor(values, logWeights, { logZ = 0, acceptanceRate = Number.NaN, method, kind, perStep } = {}) {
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
    /** @type {Float64Array | null} */
    this.sums = null;
    /** @type {ValueMap<unknown, number> | null} */
    this.masses = null;
  }

  sample() {
    this.sums ??= runningSums(this.logWeights.map(Math.exp));
    if (!(this.sums[this.sums.length - 1] > 0)) {
      throw new ModelError(
        "cannot draw from an empirical distribution that has no sample of non-zero weight",
      );
    }
    return this.values[pickFromSums(this.sums)];
  }

  /**
   * The mass of the samples that equal the value.
   * @param {unknown} value
   */
  score(value) {
    if (this.masses === null) {
      this.masses = new ValueMap();
      for (const [i, sample] of this.values.entries()) {
        this.masses.set(sample, logAddExp(this.masses.get(sample) ?? -Infinity, this.logWeights[i]));
      }
    }
    return this.masses.get(value) ?? -Infinity;
  }

  parameters() {
    return [this.values, this.logWeights];
  }
}
