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
import { TableDistribution, tally } from "./table.js";

/** One of `vs`, in proportion to `ps`, or evenly without them. */
export class Categorical extends TableDistribution {
  /**
   * @param {import("../../distributions/weights.js").Weights | undefined} ps
   * @param {any[]} vs
   */
  constructor(ps, vs) {
    super(null);
    if (!Array.isArray(vs) || vs.length === 0) refuse("Categorical", "`vs`", vs, "a non-empty array");
    this.ps = ps;
    this.vs = vs;
    this.weights = ps === undefined ? null : entriesOf("Categorical", ps);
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
    return tally(this.vs, this.weights, this.total);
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
