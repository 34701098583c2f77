import { ContinuousDistribution } from "../../distributions/distribution.js";
import { drawGaussian, scoreGaussian } from "../../distributions/gaussian.js";
import { demand, isPositive, POSITIVE, refuse } from "../../distributions/parameters.js";
import { logSumExp } from "../../distributions/special.js";
import { pickFromSums, runningSums } from "../../distributions/weights.js";
import { randomBelow } from "../../random/index.js";
import { hasShape, isVector, tabulate } from "../../tensors/tensor.js";
import { deviation } from "../deviation.js";
import { drawIndependentGaussians, scoreIndependentGaussians } from "./tensor-valued.js";

/**
 * Silverman's rule of thumb, for as many points as the weights are worth.
 * @param {any[]} data
 * @param {ArrayLike<number> | null} logWeights
 */
function defaultWidth(data, logWeights) {
  const weights = data.map((_, i) => (logWeights === null ? 1 / data.length : Math.exp(logWeights[i])));
  const size = logWeights === null ? data.length : 1 / weights.reduce((sum, w) => sum + w * w, 0);
  if (!isVector(data[0])) return 1.06 * deviation(data, weights) * size ** -0.2;
  const d = data[0].length;
  const factor = (4 / ((d + 2) * size)) ** (1 / (d + 4));
  const column = (/** @type {number} */ i) => data.map((point) => point.data[i]);
  return tabulate([d, 1], (i) => factor * deviation(column(i), weights));
}

/**
 * A mixture of Gaussians, one at each data point.
 * @extends {ContinuousDistribution<any>}
 */
export class KDE extends ContinuousDistribution {
  /**
   * @param {any[]} data Numbers, or vectors.
   * @param {any} [width]
   * @param {ArrayLike<number> | null} [logWeights] Normalised; null if the points weigh the same.
   */
  constructor(data, width, logWeights = null) {
    super();
    if (!Array.isArray(data) || data.length === 0) refuse("KDE", "`data`", data, "a non-empty array");
    const dims = isVector(data[0]) ? data[0].dims : null;
    data.forEach((point, i) => {
      if (dims === null ? Number.isFinite(point) : hasShape(point, dims)) return;
      refuse(
        "KDE",
        `data point ${i}`,
        point,
        dims === null ? "a finite number" : "a vector as long as the first",
      );
    });
    this.data = data.slice();
    this.width = width ?? defaultWidth(data, logWeights);
    this.logWeights = logWeights;
    this.sums = logWeights && runningSums(Array.from(logWeights, Math.exp));
    if (dims === null) demand("KDE", "`width`", this.width, POSITIVE);
    else if (!(hasShape(this.width, dims) && this.width.data.every(isPositive))) {
      refuse("KDE", "`width`", this.width, "a vector of positive numbers, as long as a data point");
    }
  }

  sample() {
    const centre = this.data[this.sums === null ? randomBelow(this.data.length) : pickFromSums(this.sums)];
    if (typeof centre === "number") return drawGaussian(centre, this.width);
    return drawIndependentGaussians(centre, this.width);
  }

  /** @param {unknown} value */
  score(value) {
    const kernel = typeof this.width === "number" ? scoreGaussian : scoreIndependentGaussians;
    const { data, width, logWeights } = this;
    const total = logSumExp(data.map((centre, i) => kernel(value, centre, width) + (logWeights?.[i] ?? 0)));
    return logWeights === null ? total - Math.log(data.length) : total;
  }
}
