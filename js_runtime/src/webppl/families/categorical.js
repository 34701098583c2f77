import { refuse } from "../../distributions/parameters.js";
import {
  entriesOf,
  pick,
  pickFromSums,
  runningSums,
  SCAN_LIMIT,
  totalOf,
} from "../../distributions/weights.js";
import { ModelError } from "../../errors.js";
import { randomBelow } from "../../random/index.js";
import { allPreserved, sameValue } from "../../values/index.js";
import { likeliestPosition, positionOf } from "./position.js";
import { Outcomes, TableDistribution, tally } from "./table.js";

const PAIRWISE_LIMIT = 8;

/**
 * For a few values, comparing pairs is quicker than hashing: different values mostly differ early.
 * @param {unknown[]} values
 */
function allDistinct(values) {
  for (let i = 1; i < values.length; i++) {
    for (let j = 0; j < i; j++) if (sameValue(values[i], values[j])) return false;
  }
  return true;
}

/** One of `vs`, in proportion to `ps`, or evenly without them. */
export class Categorical extends TableDistribution {
  /**
   * @param {import("../../distributions/weights.js").Weights | undefined} ps
   * @param {any[]} vs
   */
  constructor(ps, vs) {
    super(null);
    if (!Array.isArray(vs) || vs.length === 0) refuse("Categorical", "`vs`", vs, "a non-empty array");
    // Copied, since the table is built later and a program may sort or extend its arrays in between.
    this.ps = Array.isArray(ps) ? ps.slice() : ps;
    this.vs = vs.slice();
    this.held = allPreserved(this.vs);
    this.weights = ps === undefined ? null : entriesOf("Categorical", this.ps);
    if (this.weights !== null && this.weights.length !== vs.length) {
      throw new ModelError(`Categorical has ${this.weights.length} probabilities for ${vs.length} values`);
    }
    this.total = this.weights === null ? vs.length : totalOf("Categorical", this.weights);
    /** @type {Float64Array | null | undefined} Worth building only for a second draw; null after the first. */
    this.sums = undefined;
  }

  get params() {
    return { ps: this.ps ?? this.vs.map(() => 1), vs: this.vs };
  }

  tabulate() {
    const { vs, held, weights, total } = this;
    if (vs.length > PAIRWISE_LIMIT || !allDistinct(held)) return tally(vs, weights, total, held);
    const scores = new Array(vs.length);
    for (let i = 0; i < vs.length; i++) scores[i] = Math.log((weights === null ? 1 : weights[i]) / total);
    return new Outcomes(vs, scores, null, held);
  }

  /** @param {unknown} value */
  score(value) {
    const score = super.score(value);
    if (score > -Infinity || this.held === this.vs) return score;
    // A draw gives the program its own object, which remains possible whatever has been done to it.
    const position = this.vs.indexOf(value);
    return position < 0 ? score : super.score(this.held[position]);
  }

  get isListed() {
    return true;
  }

  /** @type {(other: Categorical, value: unknown, byPosition: boolean) => unknown} */
  counterpart(other, value, byPosition) {
    if (!byPosition && this.vs.includes(value)) return value;
    const position = likeliestPosition(this.vs, value, positionOf(other.vs, value), byPosition);
    return position >= 0 && position < this.vs.length ? this.vs[position] : value;
  }

  sample() {
    const { vs, weights } = this;
    if (weights === null) return vs[randomBelow(vs.length)];
    if (vs.length > SCAN_LIMIT) {
      if (this.sums !== undefined) {
        this.sums ??= runningSums(weights);
        return vs[pickFromSums(this.sums)];
      }
      this.sums = null;
    }
    return vs[pick(weights, this.total)];
  }
}
