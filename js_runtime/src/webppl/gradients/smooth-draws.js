// The reparameterisation of guides. A value is drawn as usual, and is then given the slopes that it would have
// in the parameters if the noise behind it were held fixed.

import { connect, edge, idOf, isBoxed, node, plain, TrackedTensor } from "../../gradients/tape.js";
import { standardNormal } from "../../random/index.js";
import { tabulate } from "../../tensors/tensor.js";
import { T } from "../tensor-functions.js";

/** @typedef {(base: any, operands: any[]) => unknown} SmoothDraw */

/**
 * For a value that is a function of `centre + spread * noise`.
 * @type {(operands: any[], inner: number, slope: number) => void} `inner` is that sum, and `slope` the function's.
 */
function shiftEdges(operands, inner, slope) {
  edge(operands[0], slope);
  edge(operands[1], (slope * (inner - plain(operands[0]))) / plain(operands[1]));
}

/** @type {(operand: any, index: number) => number} A number stands for every element. */
function elementOf(operand, index) {
  const value = isBoxed(operand) ? operand.value : operand;
  return typeof value === "number" ? value : value.data[index];
}

/** @type {(operand: any, index: number, id: number, slope: number) => void} */
function connectElement(operand, index, id, slope) {
  if (isBoxed(operand)) connect(id, idOf(operand) + (operand instanceof TrackedTensor ? index : 0), slope);
}

/** @type {SmoothDraw} */
function shifted(base, operands) {
  const x = base.sample();
  shiftEdges(operands, x, 1);
  return node(x);
}

/** @type {SmoothDraw} */
function shiftedEach(base, [centre, spread]) {
  const x = new TrackedTensor(base.sample());
  x.value.data.forEach((value, i) => {
    connectElement(centre, i, x.id + i, 1);
    connectElement(spread, i, x.id + i, (value - elementOf(centre, i)) / elementOf(spread, i));
  });
  return x;
}

/** @type {Record<string, SmoothDraw>} */
const SMOOTH_DRAWS = {
  Gaussian: shifted,
  Cauchy: shifted,
  Laplace: shifted,
  DiagCovGaussian: shiftedEach,
  TensorGaussian: shiftedEach,
  TensorLaplace: shiftedEach,

  Exponential(base, [rate]) {
    const x = base.sample();
    edge(rate, -x / base.rate);
    return node(x);
  },

  Uniform(base, [a, b]) {
    const x = base.sample();
    const share = base.a === base.b ? 0.5 : (x - base.a) / (base.b - base.a);
    edge(a, 1 - share);
    edge(b, share);
    return node(x);
  },

  LogNormal(base, operands) {
    const x = base.sample();
    shiftEdges(operands, Math.log(x), x);
    return node(x);
  },

  IspNormal(base, operands) {
    const x = base.sample();
    const slope = -Math.expm1(-x);
    shiftEdges(operands, x + Math.log(slope), slope);
    return node(x);
  },

  LogitNormal(base, operands) {
    const x = base.sample();
    const [below, above, width] = [x - base.a, base.b - x, base.b - base.a];
    shiftEdges(operands, Math.log(below) - Math.log(above), (below * above) / width);
    edge(operands[2], above / width);
    edge(operands[3], below / width);
    return node(x);
  },

  LogisticNormal(base, [mu, sigma]) {
    const x = base.sample();
    const last = x.length - 1;
    const logits = tabulate(base.mu.dims, (i) => Math.log(x.data[i]) - Math.log(x.data[last]));
    const inner = /** @type {TrackedTensor} */ (shiftedEach({ sample: () => logits }, [mu, sigma]));
    // Each entry is `exp(logit - logTotal)`.
    const logTotal = new TrackedTensor(tabulate([1], () => -Math.log(x.data[last])));
    for (let i = 0; i < last; i++) connect(logTotal.id, inner.id + i, x.data[i]);
    const point = new TrackedTensor(x);
    for (let i = 0; i <= last; i++) {
      if (i < last) connect(point.id + i, inner.id + i, x.data[i]);
      connect(point.id + i, logTotal.id, -x.data[i]);
    }
    return point;
  },

  MultivariateGaussian: (base, [mu, cov]) =>
    T.add(T.dot(T.cholesky(cov), tabulate(base.mu.dims, standardNormal)), mu),
};

/** @param {any} guide A `Differentiable`. */
export function drawSmoothly({ base, operands }) {
  return base.isContinuous ? SMOOTH_DRAWS[base.meta?.name]?.(base, operands) : undefined;
}
