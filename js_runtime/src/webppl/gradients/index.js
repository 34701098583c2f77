// The runtime of a program that asks for gradients. What it exports by name replaces the plain runtime's.

import "./math.js";

export * from "../../gradients/index.js";
export * from "../index.js";
export { listMean, listStdev, listVar, normalized, productOf, sumOf } from "./arrays.js";
export {
  kde,
  makeBernoulli,
  makeBeta,
  makeBinomial,
  makeCategorical,
  makeCauchy,
  makeDelta,
  makeDiagCovGaussian,
  makeDirichlet,
  makeDiscrete,
  makeExponential,
  makeGamma,
  makeGaussian,
  makeImproperUniform,
  makeIspNormal,
  makeKDE,
  makeLaplace,
  makeLogisticNormal,
  makeLogitNormal,
  makeLogNormal,
  makeMarginal,
  makeMixture,
  makeMultinomial,
  makeMultivariateBernoulli,
  makeMultivariateGaussian,
  makePoisson,
  makeRandomInteger,
  makeSampleBasedMarginal,
  makeTensorGaussian,
  makeTensorLaplace,
  makeUniform,
  ownFields,
  weightsFor,
} from "./distributions.js";
export { addShare, probabilitiesOf } from "./expectation.js";
export * from "./globals.js";
export { seedLodash } from "./lodash.js";
export { entryFor, recall, remember } from "./memo.js";
export { reweighted } from "./nested.js";
export { assertions, display, print, report, stopWith, viz } from "./output.js";
export { loadPackage } from "./packages.js";
export { concat, dims, Matrix, Tensor, Vector } from "./tensors.js";
export * from "./variational.js";

import "./hamiltonian.js";
