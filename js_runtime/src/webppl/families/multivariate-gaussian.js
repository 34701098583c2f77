import { ContinuousDistribution } from "../../distributions/distribution.js";
import { REAL, refuse } from "../../distributions/parameters.js";
import { HALF_LOG_TWO_PI } from "../../distributions/special.js";
import { NumericError } from "../../errors.js";
import { standardNormal } from "../../random/index.js";
import { BINARY, cholesky, combineElements, dot, hasShape, tabulate } from "../../tensors/index.js";
import { checkVector } from "./tensor-valued.js";

/** @typedef {import("../../tensors/tensor.js").Tensor} Tensor */

/** How far two mirrored correlations may differ, to allow for rounding. */
const SYMMETRY_TOLERANCE = 1e-6;

/**
 * @param {Tensor} cov
 * @param {number} n
 */
function factorise(cov, n) {
  const factor = cholesky(cov);
  const c = cov.data;
  for (let i = 0; i < n; i++) {
    if (!(factor.data[i * n + i] > 0))
      throw new NumericError("MultivariateGaussian's `cov` is not positive definite");
    for (let j = 0; j < i; j++) {
      if (
        Math.abs(c[i * n + j] - c[j * n + i]) <=
        SYMMETRY_TOLERANCE * Math.sqrt(c[i * n + i] * c[j * n + j])
      )
        continue;
      throw new NumericError("MultivariateGaussian's `cov` is not symmetric");
    }
  }
  return factor;
}

/** @extends {ContinuousDistribution<Tensor>} */
export class MultivariateGaussian extends ContinuousDistribution {
  /**
   * @param {Tensor} mu
   * @param {Tensor} cov
   */
  constructor(mu, cov) {
    super();
    checkVector("MultivariateGaussian", "mu", mu, REAL);
    const n = mu.length;
    if (!hasShape(cov, [n, n])) refuse("MultivariateGaussian", "`cov`", cov, `a ${n} by ${n} matrix`);
    this.mu = mu;
    this.cov = cov;
    this.factor = factorise(cov, n);
  }

  sample() {
    return combineElements(dot(this.factor, tabulate(this.mu.dims, standardNormal)), this.mu, BINARY.add);
  }

  /** @param {unknown} value */
  score(value) {
    if (!hasShape(value, this.mu.dims) || !value.data.every(Number.isFinite)) return -Infinity;
    const n = this.mu.length;
    const l = this.factor.data;
    const z = new Float64Array(n);
    let score = -n * HALF_LOG_TWO_PI;
    for (let i = 0; i < n; i++) {
      let rest = value.data[i] - this.mu.data[i];
      for (let k = 0; k < i; k++) rest -= l[i * n + k] * z[k];
      z[i] = rest / l[i * n + i];
      score -= 0.5 * z[i] * z[i] + Math.log(l[i * n + i]);
    }
    return score;
  }
}
