// The supports of the families that only WebPPL has.

import { parametersOf } from "../../gradients/densities.js";
import { edgeAt, node, unboxed } from "../../gradients/tape.js";
import {
  BOUNDED,
  defineChart,
  defineMixture,
  LINE,
  POSITIVE,
  simplex,
  tensors,
} from "../../inference/hamiltonian/charts.js";
import { defineListed } from "../../inference/hamiltonian/layout.js";
import { defineImproper } from "../../inference/hamiltonian/start.js";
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

const AS_VECTOR = { pack: Vector, unpack: (/** @type {any} */ vector) => vector.data };
const DIRICHLET = simplex({
  ...AS_VECTOR,
  lengthOf: ({ alpha }) => alpha.length,
  concentrationsOf: (dist) => elementsOf(parametersOf(dist)[0]),
});
const LOGISTIC_NORMAL = simplex({ ...AS_VECTOR, lengthOf: ({ mu }) => mu.length + 1 });
const LIKE_MEAN = tensors(({ mu }) => mu.dims);
const LIKE_WIDTH = tensors(({ width }) => width.dims);
const OF_DIMS = tensors(({ dims }) => dims);

defineChart(() => LINE, ImproperUniform);
defineChart(() => POSITIVE, IspNormal);
defineChart(() => BOUNDED, ReversedUniform);
defineChart(() => DIRICHLET, VectorDirichlet);
defineChart(() => LOGISTIC_NORMAL, LogisticNormal);
defineChart(() => LIKE_MEAN, DiagCovGaussian, MultivariateGaussian);
defineChart(() => OF_DIMS, TensorGaussian, TensorLaplace);
defineChart(({ width }) => (typeof width === "number" ? LINE : LIKE_WIDTH), KDE);
defineMixture(Mixture, (dist) => parametersOf(dist)[0][0]);
defineImproper(ImproperUniform);
defineListed(Delta, Mixture, TableDistribution);
