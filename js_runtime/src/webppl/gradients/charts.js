// The supports of the families that only WebPPL has.

import { LOG_TINY, TINY } from "../../distributions/ends.js";
import { drawGaussian } from "../../distributions/gaussian.js";
import { distributionOf, parametersOf, scoreOf } from "../../gradients/densities.js";
import { logSumExp } from "../../gradients/reductions.js";
import { sub } from "../../gradients/scalars.js";
import { edgeAt, node, plain, unboxed } from "../../gradients/tape.js";
import {
  BOUNDED,
  defineChart,
  defineMixture,
  LINE,
  ofGaussian,
  POSITIVE,
  simplex,
  tensors,
} from "../../inference/hamiltonian/charts.js";
import { defineListed } from "../../inference/hamiltonian/layout.js";
import { defineImproper } from "../../inference/hamiltonian/start.js";
import { gaussianBeyond, logSigmoid, toShare } from "../../inference/hamiltonian/transforms.js";
import { Delta } from "../families/delta.js";
import { ImproperUniform } from "../families/improper-uniform.js";
import { IspNormal } from "../families/isp-normal.js";
import { KDE } from "../families/kde.js";
import { Mixture } from "../families/mixture.js";
import { MultivariateGaussian } from "../families/multivariate-gaussian.js";
import { LogisticNormal, VectorDirichlet } from "../families/simplex.js";
import { TableDistribution } from "../families/table.js";
import { DiagCovGaussian, TensorGaussian, TensorLaplace } from "../families/tensor-valued.js";
import { ReversedUniform } from "../families/uniform.js";
import { Vector } from "./tensors.js";

/** @param {any} vector */
function elementsOf(vector) {
  return Array.from(unboxed(vector).data, (x, i) => {
    edgeAt(vector, i, 1);
    return node(x);
  });
}

/**
 * The Gaussians behind a LogisticNormal's value, with a draw for each that an end leaves open.
 * @type {(dist: LogisticNormal, entries: Float64Array) => Float64Array}
 */
function logRatios({ mu: { data: mu }, sigma: { data: sigma } }, entries) {
  const logs = entries.map(Math.log);
  if (entries[mu.length] !== TINY) {
    const logTotal = -logs[mu.length];
    return mu.map((mean, i) =>
      entries[i] === TINY ? gaussianBeyond(mean, sigma[i], LOG_TINY + logTotal, -1) : logs[i] + logTotal,
    );
  }
  // The total is open too. The entries that are no ends make it Gaussian, and the others may reject it.
  const precisions = sigma.map((width, i) => (entries[i] === TINY ? 0 : width ** -2));
  const precision = precisions.reduce((a, b) => a + b);
  const centre = precisions.reduce((sum, each, i) => sum + each * (mu[i] - logs[i]), 0) / precision;
  for (;;) {
    const logTotal = gaussianBeyond(centre, precision ** -0.5, -LOG_TINY, 1);
    const ratios = mu.map((mean, i) =>
      entries[i] === TINY ? drawGaussian(mean, sigma[i]) : logs[i] + logTotal,
    );
    if (ratios.every((ratio, i) => entries[i] !== TINY || ratio <= LOG_TINY + logTotal)) return ratios;
  }
}

const AS_VECTOR = { pack: Vector, unpack: (/** @type {any} */ vector) => vector.data };
const DIRICHLET = simplex({
  ...AS_VECTOR,
  lengthOf: ({ alpha }) => alpha.length,
  concentrationsOf: (dist) => elementsOf(parametersOf(dist)[0]),
});
const IN_MIXTURE = simplex({ ...AS_VECTOR, lengthOf: ({ mu }) => mu.length + 1 });
/** @type {typeof IN_MIXTURE} Its coordinates are its Gaussians. */
const LOGISTIC_NORMAL = {
  size: IN_MIXTURE.size,
  place(dist, model, cursor) {
    if (dist !== model) return IN_MIXTURE.place(dist, model, cursor);
    const [mu, sigma] = parametersOf(dist);
    const ratios = cursor.tensor(mu.dims);
    const logs = [...elementsOf(ratios), 0];
    const logTotal = logSumExp(logs);
    const value = Vector(logs.map((log) => toShare(sub(log, logTotal))));
    return { value, logDensity: scoreOf(distributionOf(DiagCovGaussian, mu, sigma), ratios) };
  },
  locate: (dist, model, value) =>
    dist === model ? logRatios(model, value.data) : IN_MIXTURE.locate(dist, model, value),
};
const ISP_NORMAL = ofGaussian(
  POSITIVE,
  (u) => (plain(u) > LOG_TINY ? sub(0, logSigmoid(sub(0, u))) : TINY),
  (x) => [x + Math.log(-Math.expm1(-x)), x === TINY ? -1 : 0],
);
const LIKE_MEAN = tensors(({ mu }) => mu.dims);
const LIKE_WIDTH = tensors(({ width }) => width.dims);
const OF_DIMS = tensors(({ dims }) => dims);

defineChart(() => LINE, ImproperUniform);
defineChart(() => ISP_NORMAL, IspNormal);
defineChart(() => BOUNDED, ReversedUniform);
defineChart(() => DIRICHLET, VectorDirichlet);
defineChart(() => LOGISTIC_NORMAL, LogisticNormal);
defineChart(() => LIKE_MEAN, DiagCovGaussian, MultivariateGaussian);
defineChart(() => OF_DIMS, TensorGaussian, TensorLaplace);
defineChart(({ width }) => (typeof width === "number" ? LINE : LIKE_WIDTH), KDE);
defineMixture(Mixture, (dist) => parametersOf(dist)[0][0]);
defineImproper(ImproperUniform);
defineListed(Delta, Mixture, TableDistribution);
