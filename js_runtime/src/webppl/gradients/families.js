// The derivatives of the scores of the families that only WebPPL has.

import { gaussianPull, LOG_TINY, TINY } from "../../distributions/ends.js";
import { scoreGaussian, slopesGaussian } from "../../distributions/gaussian.js";
import { slopesLaplace } from "../../distributions/laplace.js";
import { gapAt, LogitNormal } from "../../distributions/logit-normal.js";
import { ModelError } from "../../errors.js";
import { defineEdges, defineRule, scoreOf } from "../../gradients/densities.js";
import { edge, edgeAt, isBoxed, node, plain } from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import { dirichletEdges, scoreOfIndex, shareEdges } from "../../gradients/vector-families.js";
import { sameValue } from "../../values/index.js";
import { Categorical } from "../families/categorical.js";
import { Delta } from "../families/delta.js";
import { ImproperUniform } from "../families/improper-uniform.js";
import { IspNormal } from "../families/isp-normal.js";
import { KDE } from "../families/kde.js";
import { Mixture } from "../families/mixture.js";
import { MultivariateGaussian } from "../families/multivariate-gaussian.js";
import { Position } from "../families/position.js";
import { LogisticNormal, VectorDirichlet } from "../families/simplex.js";
import {
  DiagCovGaussian,
  MultivariateBernoulli,
  scoreIndependentGaussians,
  TensorGaussian,
  TensorLaplace,
} from "../families/tensor-valued.js";
import { ReversedUniform } from "../families/uniform.js";

/** @import { Tensor } from "../../tensors/tensor.js" */

const noEdges = () => {};
defineEdges(Delta, ["v"], noEdges);
defineEdges(ImproperUniform, [], noEdges);
defineEdges(ReversedUniform, ["a", "b"], noEdges);

defineEdges(
  Position,
  ["ps", "vs"],
  (dist, x, _, [ps]) => shareEdges(dist, ps, (i) => i === x || dist.vs[i] === dist.vs[x]),
  scoreOfIndex,
);

defineEdges(Categorical, ["ps", "vs"], (dist, x, _, [ps]) => {
  if (dist.weights !== null) shareEdges(dist, ps, (i) => dist.vs[i] === x || sameValue(dist.held[i], x));
});

defineEdges(MultivariateBernoulli, ["ps"], ({ ps: { data } }, x, _, [ps]) => {
  for (let i = 0; i < data.length; i++) edgeAt(ps, i, 1 / (x.data[i] === 1 ? data[i] : data[i] - 1));
});

defineEdges(VectorDirichlet, ["alpha"], (dist, x, value, [alpha]) =>
  dirichletEdges(dist.alpha.data, x.data, value, alpha),
);

/** @type {(factor: number, x: Tensor, centre: Tensor, width: Tensor, value: any, mu: any, sigma: any) => void} */
function gaussianEdges(factor, x, centre, width, value, mu, sigma) {
  for (let i = 0; i < x.length; i++) {
    const precision = 1 / width.data[i];
    const z = (x.data[i] - centre.data[i]) * precision;
    if (isBoxed(value)) edgeAt(value, i, -factor * z * precision);
    if (isBoxed(mu)) edgeAt(mu, i, factor * z * precision);
    if (isBoxed(sigma)) edgeAt(sigma, i, factor * (z * z - 1) * precision);
  }
}

defineEdges(DiagCovGaussian, ["mu", "sigma"], (dist, x, value, [mu, sigma]) =>
  gaussianEdges(1, x, dist.mu, dist.sigma, value, mu, sigma),
);

/**
 * For a tensor whose elements share a location and a scale.
 * @type {(slopes: import("../../distributions/distribution.js").Slopes) => Parameters<typeof defineEdges>[2]}
 */
function identical([inValue, , inScale]) {
  return (_, { data }, value, [location, scale]) => {
    const centre = plain(location);
    const width = plain(scale);
    let shift = 0;
    let stretch = 0;
    for (let i = 0; i < data.length; i++) {
      const slope = inValue(data[i], centre, width);
      edgeAt(value, i, slope);
      shift -= slope;
      if (width !== scale) stretch += inScale(data[i], centre, width);
    }
    edge(location, shift);
    edge(scale, stretch);
  };
}

defineEdges(TensorGaussian, ["mu", "sigma", "dims"], identical(slopesGaussian));
defineEdges(TensorLaplace, ["location", "scale", "dims"], identical(slopesLaplace));

/** With the precision P and w = P (x - mu), the slope in `cov` is (w w' - P) / 2. */
defineEdges(MultivariateGaussian, ["mu", "cov"], (dist, x, value, [mu, cov]) => {
  const n = x.length;
  const m = invertedFactor(dist.factor.data, n);
  const w = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    let z = 0;
    for (let k = 0; k <= i; k++) z += m[i * n + k] * (x.data[k] - dist.mu.data[k]);
    for (let k = 0; k <= i; k++) w[k] += m[i * n + k] * z;
  }
  for (let i = 0; i < n; i++) {
    edgeAt(value, i, -w[i]);
    edgeAt(mu, i, w[i]);
    for (let j = 0; isBoxed(cov) && j <= i; j++) {
      let precision = 0;
      for (let k = i; k < n; k++) precision += m[k * n + i] * m[k * n + j];
      const slope = 0.5 * (w[i] * w[j] - precision);
      edgeAt(cov, i * n + j, slope);
      if (j < i) edgeAt(cov, j * n + i, slope);
    }
  }
});

/** @type {(l: Float64Array, n: number) => Float64Array} The inverse of a lower triangular matrix. */
function invertedFactor(l, n) {
  const m = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    m[i * n + i] = 1 / l[i * n + i];
    for (let k = 0; k < i; k++) {
      const factor = l[i * n + k] * m[i * n + i];
      for (let j = 0; j <= k; j++) m[i * n + j] -= factor * m[k * n + j];
    }
  }
  return m;
}

/**
 * The edges to a Gaussian's parameters, and the slope in its `value`. The score is that of the `tail` above the
 * value (1) or below it (-1), or else (0) the density.
 * @type {(value: number, tail: number, mu: any, sigma: any) => number}
 */
function latentEdges(value, tail, mu, sigma) {
  const scale = plain(sigma);
  const z = (value - plain(mu)) / scale;
  const pull = gaussianPull(z, tail);
  edge(mu, pull / scale);
  edge(sigma, (pull * z - (tail === 0 ? 1 : 0)) / scale);
  return -pull / scale;
}

defineEdges(IspNormal, ["mu", "sigma"], (_, x, value, [mu, sigma]) => {
  if (x === TINY) return void latentEdges(LOG_TINY, -1, mu, sigma);
  const bend = 1 / Math.expm1(x);
  edge(value, latentEdges(x + Math.log(-Math.expm1(-x)), 0, mu, sigma) * (1 + bend) - bend);
});

defineEdges(LogitNormal, ["mu", "sigma", "a", "b"], (dist, x, value, [mu, sigma, a, b]) => {
  const [below, above, span] = [x - dist.a, dist.b - x, dist.b - dist.a];
  const tail = below === gapAt(dist.a, 1) ? -1 : above === gapAt(dist.b, -1) ? 1 : 0;
  if (tail !== 0) {
    const gap = Math.min(below, above);
    const width = gap === TINY ? gap : 1.5 * gap;
    const slope =
      (tail * latentEdges(tail * (Math.log(span - width) - Math.log(width)), tail, mu, sigma)) / span;
    edge(a, -slope);
    edge(b, slope);
    return;
  }
  const slope = latentEdges(Math.log(below) - Math.log(above), 0, mu, sigma);
  edge(value, (slope - 1) / below + (slope + 1) / above);
  edge(a, (1 - slope) / below - 1 / span);
  edge(b, 1 / span - (slope + 1) / above);
});

defineEdges(LogisticNormal, ["mu", "sigma"], (dist, { data: x }, value, [mu, sigma]) => {
  if (x.includes(TINY)) {
    throw new ModelError("LogisticNormal has no gradient at a vector with an entry that has underflowed");
  }
  const last = dist.mu.length;
  let total = 0;
  for (let i = 0; i < last; i++) {
    const scale = dist.sigma.data[i];
    const z = (Math.log(x[i] / x[last]) - dist.mu.data[i]) / scale;
    edgeAt(mu, i, z / scale);
    edgeAt(sigma, i, (z * z - 1) / scale);
    edgeAt(value, i, (-z / scale - 1) / x[i]);
    total += z / scale;
  }
  edgeAt(value, last, (total - 1) / x[last]);
});

defineEdges(KDE, ["data", "width"], (dist, x, value, [data, width]) => {
  const score = dist.score(x);
  for (let i = 0; i < data.length; i++) {
    const centre = dist.data[i];
    const offset = (dist.logWeights?.[i] ?? -Math.log(data.length)) - score;
    if (typeof x !== "number") {
      const share = Math.exp(scoreIndependentGaussians(x, centre, dist.width) + offset);
      gaussianEdges(share, x, centre, dist.width, value, data[i], width);
      continue;
    }
    const share = Math.exp(scoreGaussian(x, centre, dist.width) + offset);
    [value, data[i], width].forEach((operand, k) => {
      edge(operand, share * slopesGaussian[k](x, centre, dist.width));
    });
  }
});

defineRule(Mixture, {
  parametersOf: (dist) => dist.parameters(),
  score(dist, value, [components, ps]) {
    const score = dist.score(stripped(value));
    if (score === -Infinity) return score;
    const { weights, total } = dist.choice;
    const scores = components.map((/** @type {unknown} */ component) => scoreOf(component, value));
    for (let i = 0; i < scores.length; i++) {
      const ratio = Math.exp(plain(scores[i]) - score) / total;
      if (weights[i] > 0) edge(scores[i], weights[i] * ratio);
      edgeAt(ps, i, ratio - 1 / total);
    }
    return node(score);
  },
});
