import { ContinuousDistribution } from "../../distributions/distribution.js";
import { drawGaussian, scoreGaussian } from "../../distributions/gaussian.js";
import { demand, isPositive, POSITIVE, refuse } from "../../distributions/parameters.js";
import { logSumExp } from "../../distributions/special.js";
import { randomBelow } from "../../random/index.js";
import { hasShape, isVector, tabulate } from "../../tensors/tensor.js";
import { drawIndependentGaussians, scoreIndependentGaussians } from "./tensor-valued.js";

/** @param {number[]} numbers */
function deviation(numbers) {
  const mean = numbers.reduce((a, b) => a + b) / numbers.length;
  return Math.sqrt(numbers.reduce((sum, x) => sum + (x - mean) ** 2, 0) / numbers.length);
}

/**
 * Silverman's rule of thumb.
 * @param {any[]} data
 */
function defaultWidth(data) {
  if (!isVector(data[0])) return 1.06 * deviation(data) * data.length ** -0.2;
  const d = data[0].length;
  const factor = (4 / ((d + 2) * data.length)) ** (1 / (d + 4));
  return tabulate([d, 1], (i) => factor * deviation(data.map((point) => point.data[i])));
}

/**
 * An even mixture of Gaussians, one at each data point.
 * @extends {ContinuousDistribution<any>}
 */
export class KDE extends ContinuousDistribution {
  /**
   * @param {any[]} data Numbers, or vectors.
   * @param {any} [width]
   */
  constructor(data, width) {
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
    this.data = data;
    this.width = width ?? defaultWidth(data);
    if (dims === null) demand("KDE", "`width`", this.width, POSITIVE);
    else if (!(hasShape(this.width, dims) && this.width.data.every(isPositive))) {
      refuse("KDE", "`width`", this.width, "a vector of positive numbers, as long as a data point");
    }
  }

  sample() {
    const centre = this.data[randomBelow(this.data.length)];
    if (typeof centre === "number") return drawGaussian(centre, this.width);
    return drawIndependentGaussians(centre, this.width);
  }

  /** @param {unknown} value */
  score(value) {
    const kernel = typeof this.width === "number" ? scoreGaussian : scoreIndependentGaussians;
    return (
      logSumExp(this.data.map((centre) => kernel(value, centre, this.width))) - Math.log(this.data.length)
    );
  }
}
