import { preserved } from "../values/copies.js";
import { Distribution } from "./distribution.js";
import { isCount } from "./parameters.js";
import { rememberedLog } from "./remembered-log.js";
import { entriesOf, pick, pickFromSums, runningSums, SCAN_LIMIT, totalOf } from "./weights.js";

/** @typedef {import("./weights.js").Weights} Weights */

/** @param {Weights} ps */
export function drawDiscrete(ps) {
  const weights = entriesOf("Discrete", ps);
  return pick(weights, totalOf("Discrete", weights));
}

/**
 * @param {any} value
 * @param {Weights} ps
 */
export function scoreDiscrete(value, ps) {
  const weights = entriesOf("Discrete", ps);
  const total = totalOf("Discrete", weights);
  return isCount(value) && value < weights.length ? rememberedLog(weights[value] / total) : -Infinity;
}

/**
 * An index, in proportion to `ps`.
 * @extends {Distribution<number>}
 */
export class Discrete extends Distribution {
  /** @param {Weights} ps */
  constructor(ps) {
    super();
    this.ps = preserved(ps);
    this.weights = entriesOf("Discrete", this.ps);
    this.total = totalOf("Discrete", this.weights);
    /** @type {Float64Array | null | undefined} Worth building only for a second draw; null after the first. */
    this.sums = undefined;
  }

  sample() {
    if (this.weights.length > SCAN_LIMIT) {
      if (this.sums !== undefined) {
        this.sums ??= runningSums(this.weights);
        return pickFromSums(this.sums);
      }
      this.sums = null;
    }
    return pick(this.weights, this.total);
  }

  /** @param {any} value */
  score(value) {
    return isCount(value) && value < this.weights.length ? this.scoreAt(value) : -Infinity;
  }

  supportSize() {
    return this.weights.length;
  }

  /** @param {number} index */
  valueAt(index) {
    return index;
  }

  /** @param {number} index */
  scoreAt(index) {
    return rememberedLog(this.weights[index] / this.total);
  }

  parameters() {
    return [this.ps];
  }
}
