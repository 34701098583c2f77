// Choosing ancestors in proportion to their weights. The resamplers take their randomness as an argument.

/**
 * Writes `exp(logWeights - peak)` into `weights`.
 * @param {Float64Array} logWeights
 * @param {Float64Array} weights
 * @returns {{total: number, logMean: number, effectiveSize: number}} `total` is 0 if every weight is.
 */
export function exponentiate(logWeights, weights) {
  const count = logWeights.length;
  let peak = -Infinity;
  for (let i = 0; i < count; i++) if (logWeights[i] > peak) peak = logWeights[i];
  if (peak === -Infinity) return { total: 0, logMean: -Infinity, effectiveSize: 0 };
  let total = 0;
  let squares = 0;
  let weight = 0;
  let logWeight = -Infinity;
  for (let i = 0; i < count; i++) {
    // Copies of one ancestor stand together, and often still weigh the same.
    if (logWeights[i] !== logWeight) {
      logWeight = logWeights[i];
      weight = Math.exp(logWeight - peak);
    }
    weights[i] = weight;
    total += weight;
    squares += weight * weight;
  }
  return { total, logMean: peak + Math.log(total / count), effectiveSize: (total * total) / squares };
}

/** @typedef {(weights: Float64Array, total: number, ancestors: Int32Array, uniform: () => number) => void} Resampler */

/**
 * Equally spaced points, with one random offset.
 * @type {Resampler}
 */
export function systematic(weights, total, ancestors, uniform) {
  const count = ancestors.length;
  const last = lastPositive(weights);
  const density = count / total;
  const offset = uniform();
  // Walking along the points would branch at random. So each parent marks the first point at or after its
  // start, over the mark of any earlier one that has no offspring, and a running maximum fills the gaps.
  ancestors.fill(0);
  for (let parent = 0, sum = 0; parent <= last; sum += weights[parent++]) {
    const first = Math.ceil(sum * density - offset) | 0;
    if (first < count) ancestors[first] = parent;
  }
  for (let i = 0, ancestor = 0; i < count; i++) {
    const rise = ancestors[i] - ancestor;
    ancestor += rise & ~(rise >> 31);
    ancestors[i] = ancestor;
  }
}

/**
 * Independent points, in the order in which they were drawn.
 * @type {Resampler}
 */
export function multinomial(weights, total, ancestors, uniform) {
  const table = new InverseTable(weights, total);
  for (let i = 0; i < ancestors.length; i++) ancestors[i] = table.at(uniform());
}

/** The inverse of a cumulative distribution in constant expected time, by a guide table (Chen and Asau). */
export class InverseTable {
  /**
   * @param {Float64Array} weights
   * @param {number} total
   */
  constructor(weights, total) {
    this.total = total;
    this.last = lastPositive(weights);
    this.sums = new Float64Array(weights.length);
    for (let i = 0, sum = 0; i < weights.length; i++) {
      sum += weights[i];
      this.sums[i] = sum;
    }
    this.starts = new Int32Array(weights.length);
    systematic(weights, total, this.starts, () => 0);
  }

  /** @param {number} quantile From 0, and below 1. */
  at(quantile) {
    const point = quantile * this.total;
    let index = this.starts[Math.floor(quantile * this.starts.length)];
    while (this.sums[index] <= point && index < this.last) index++;
    return index;
  }
}

/**
 * Rounding may carry a point past the end of the sum, and it must not land on a weight of zero.
 * @param {Float64Array} weights
 */
function lastPositive(weights) {
  let last = weights.length - 1;
  while (last > 0 && weights[last] === 0) last--;
  return last;
}
