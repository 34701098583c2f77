// Distributions over tensors whose elements are independent.

import { drawBernoulli, scoreBernoulli } from "../../distributions/bernoulli.js";
import { ContinuousDistribution, Distribution } from "../../distributions/distribution.js";
import { drawGaussian, scoreGaussian } from "../../distributions/gaussian.js";
import { drawLaplace, scoreLaplace } from "../../distributions/laplace.js";
import {
  checkLocationScale,
  demand,
  POSITIVE,
  PROBABILITY,
  REAL,
  refuse,
} from "../../distributions/parameters.js";
import { hasShape, isTensor, isVector, tabulate } from "../../tensors/tensor.js";

/** @typedef {import("../../tensors/tensor.js").Tensor} Tensor */
/** @typedef {import("../../distributions/parameters.js").Domain} Domain */

/**
 * @param {string} family
 * @param {string} name
 * @param {unknown} value
 * @param {Domain} domain
 */
function checkTensor(family, name, value, domain) {
  if (!isTensor(value)) refuse(family, `\`${name}\``, value, "a tensor");
  for (const x of value.data) if (!domain[0](x)) demand(family, `every element of \`${name}\``, x, domain);
}

/**
 * @param {string} family
 * @param {string} name
 * @param {unknown} value
 * @param {Domain} domain
 */
export function checkVector(family, name, value, domain) {
  if (!isVector(value)) {
    const hint = Array.isArray(value) ? "`Vector` makes a vector of an array" : undefined;
    refuse(family, `\`${name}\``, value, "a vector", hint);
  }
  checkTensor(family, name, value, domain);
}

/**
 * @param {string} family
 * @param {Tensor} mu
 * @param {Tensor} sigma
 */
export function checkIndependentGaussians(family, mu, sigma) {
  checkTensor(family, "mu", mu, REAL);
  checkTensor(family, "sigma", sigma, POSITIVE);
  if (!hasShape(sigma, mu.dims))
    refuse(family, "`sigma`", sigma, `of the shape of \`mu\`, [${mu.dims.join(", ")}]`);
}

/**
 * @param {string} family
 * @param {unknown} dims
 */
function checkShape(family, dims) {
  if (Array.isArray(dims) && dims.every((dim) => Number.isInteger(dim) && dim > 0)) return;
  refuse(family, "`dims`", dims, "an array of whole numbers above 0");
}

/**
 * @param {unknown} value
 * @param {number[]} dims
 * @param {(x: number, index: number) => number} scoreElement
 */
function scoreElements(value, dims, scoreElement) {
  if (!hasShape(value, dims)) return -Infinity;
  let score = 0;
  for (let i = 0; i < value.length; i++) score += scoreElement(value.data[i], i);
  return score;
}

/**
 * @param {Tensor} mu
 * @param {Tensor} sigma
 */
export function drawIndependentGaussians(mu, sigma) {
  return tabulate(mu.dims, (i) => drawGaussian(mu.data[i], sigma.data[i]));
}

/**
 * @param {unknown} value
 * @param {Tensor} mu
 * @param {Tensor} sigma
 */
export function scoreIndependentGaussians(value, mu, sigma) {
  return scoreElements(value, mu.dims, (x, i) => scoreGaussian(x, mu.data[i], sigma.data[i]));
}

/** @extends {ContinuousDistribution<Tensor>} */
export class DiagCovGaussian extends ContinuousDistribution {
  /**
   * @param {Tensor} mu
   * @param {Tensor} sigma
   */
  constructor(mu, sigma) {
    super();
    checkIndependentGaussians("DiagCovGaussian", mu, sigma);
    this.mu = mu;
    this.sigma = sigma;
  }

  sample() {
    return drawIndependentGaussians(this.mu, this.sigma);
  }

  /** @param {unknown} value */
  score(value) {
    return scoreIndependentGaussians(value, this.mu, this.sigma);
  }
}

/** @extends {ContinuousDistribution<Tensor>} */
export class TensorGaussian extends ContinuousDistribution {
  /**
   * @param {number} mu
   * @param {number} sigma
   * @param {number[]} dims
   */
  constructor(mu, sigma, dims) {
    super();
    checkLocationScale("TensorGaussian", mu, sigma);
    checkShape("TensorGaussian", dims);
    this.mu = mu;
    this.sigma = sigma;
    this.dims = dims;
  }

  sample() {
    return tabulate(this.dims, () => drawGaussian(this.mu, this.sigma));
  }

  /** @param {unknown} value */
  score(value) {
    return scoreElements(value, this.dims, (x) => scoreGaussian(x, this.mu, this.sigma));
  }
}

/** @extends {ContinuousDistribution<Tensor>} */
export class TensorLaplace extends ContinuousDistribution {
  /**
   * @param {number} location
   * @param {number} scale
   * @param {number[]} dims
   */
  constructor(location, scale, dims) {
    super();
    checkLocationScale("TensorLaplace", location, scale);
    checkShape("TensorLaplace", dims);
    this.location = location;
    this.scale = scale;
    this.dims = dims;
  }

  sample() {
    return tabulate(this.dims, () => drawLaplace(this.location, this.scale));
  }

  /** @param {unknown} value */
  score(value) {
    return scoreElements(value, this.dims, (x) => scoreLaplace(x, this.location, this.scale));
  }
}

/**
 * A vector of zeros and ones.
 * @extends {Distribution<Tensor>}
 */
export class MultivariateBernoulli extends Distribution {
  /** @param {Tensor} ps */
  constructor(ps) {
    super();
    checkVector("MultivariateBernoulli", "ps", ps, PROBABILITY);
    this.ps = ps;
  }

  sample() {
    return tabulate(this.ps.dims, (i) => Number(drawBernoulli(this.ps.data[i])));
  }

  /** @param {unknown} value */
  score(value) {
    const { dims, data } = this.ps;
    return scoreElements(value, dims, (x, i) =>
      x === 0 || x === 1 ? scoreBernoulli(x === 1, data[i]) : -Infinity,
    );
  }

  supportSize() {
    return 2 ** this.ps.length;
  }

  /** @param {number} index */
  valueAt(index) {
    return tabulate(this.ps.dims, (i) => Math.floor(index / 2 ** i) % 2);
  }
}
