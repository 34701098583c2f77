// The distribution of an observation whose parameter has been integrated out, where that is no family of the language.

import { drawBeta } from "../../distributions/beta.js";
import { drawBinomial } from "../../distributions/binomial.js";
import { ContinuousDistribution, Distribution } from "../../distributions/distribution.js";
import { drawGamma } from "../../distributions/gamma.js";
import { isCount, isNonNegative } from "../../distributions/parameters.js";
import { drawPoisson } from "../../distributions/poisson.js";
import { logFactorial, logGamma } from "../../distributions/special.js";
import { standardExponential } from "../../random/index.js";

/**
 * The log of a (a + 1) ... (a + k - 1). For a large `a`, Stirling's series lets the two logs cancel on paper.
 * @type {(a: number, k: number) => number}
 */
function logRising(a, k) {
  if (a < 1e5) return logGamma(a + k) - logGamma(a);
  return (a - 0.5) * Math.log1p(k / a) + k * (Math.log(a + k) - 1) + (1 / (a + k) - 1 / a) / 12;
}

/** @extends {Distribution<number>} A Binomial whose probability has a Beta. */
export class BetaBinomial extends Distribution {
  /**
   * @param {number} n
   * @param {number} a
   * @param {number} b
   */
  constructor(n, a, b) {
    super();
    this.n = n;
    this.a = a;
    this.b = b;
  }

  sample() {
    return drawBinomial(this.n, drawBeta(this.a, this.b));
  }

  /** @param {number} k */
  score(k) {
    const { n, a, b } = this;
    if (!isCount(k) || k > n) return -Infinity;
    const ways = logRising(n - k + 1, k) - logFactorial(k);
    return ways + logRising(a, k) + logRising(b, n - k) - logRising(a + b, n);
  }

  supportSize() {
    return this.n + 1;
  }

  /** @param {number} index */
  valueAt(index) {
    return index;
  }
}

/** @extends {Distribution<number>} A Poisson whose mean has a Gamma. */
export class NegativeBinomial extends Distribution {
  /**
   * @param {number} shape
   * @param {number} scale
   */
  constructor(shape, scale) {
    super();
    this.shape = shape;
    this.scale = scale;
  }

  sample() {
    return drawPoisson(drawGamma(this.shape, this.scale));
  }

  /** @param {number} k */
  score(k) {
    const { shape, scale } = this;
    if (!isCount(k)) return -Infinity;
    const logOdds = scale < 1 ? Math.log(scale) - Math.log1p(scale) : -Math.log1p(1 / scale);
    return logRising(shape, k) - logFactorial(k) + k * logOdds - shape * Math.log1p(scale);
  }
}

/** An Exponential whose rate has a Gamma. */
export class Lomax extends ContinuousDistribution {
  /**
   * @param {number} shape
   * @param {number} scale
   */
  constructor(shape, scale) {
    super();
    this.shape = shape;
    this.scale = scale;
  }

  sample() {
    return Math.min(Math.expm1(standardExponential() / this.shape) / this.scale, Number.MAX_VALUE);
  }

  /** @param {number} x */
  score(x) {
    const { shape, scale } = this;
    if (!isNonNegative(x)) return -Infinity;
    const growth = scale * x < Infinity ? Math.log1p(scale * x) : Math.log(scale) + Math.log(x);
    return Math.log(shape) + Math.log(scale) - (shape + 1) * growth;
  }
}
