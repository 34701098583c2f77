// Mean-field guides: each draw gets a distribution of its own, with parameters that start at zero.

import {
  Bernoulli,
  Cauchy,
  Discrete,
  Exponential,
  Gaussian,
  Laplace,
  LogNormal,
  Poisson,
} from "../../distributions/index.js";
import { LogitNormal } from "../../distributions/logit-normal.js";
import { logAddExp } from "../../distributions/special.js";
import { ModelError } from "../../errors.js";
import { baseOf, distributionOf, parametersOf } from "../../gradients/densities.js";
import { differentiable, SLOPES } from "../../gradients/scalars.js";
import { tape } from "../../gradients/tape.js";
import { automaticGuides } from "../../inference/proposals.js";
import { noteChange } from "../../machine/effects.js";
import { session } from "../../session.js";
import { sigmoid as plainSigmoid } from "../../tensors/index.js";
import { dists } from "../distributions.js";
import { IspNormal } from "../families/isp-normal.js";
import { Position } from "../families/position.js";
import { numeric, T, zeros } from "../tensor-functions.js";
import { currentPath, nameOfPath } from "./param.js";
import { currentSet } from "./parameter-store.js";

/** @import { Parameter } from "../../inference/variational/parameters.js" */

/**
 * @typedef {object} Family
 * @property {string[]} names Of the guide's parameters.
 * @property {(base: any) => number[]} [shape] Of each of them, unless they are numbers.
 * @property {(dist: any, first: any, second: any) => any} make From their unconstrained values.
 */

const sigmoid = differentiable(plainSigmoid, SLOPES.sigmoid);
const softplus = differentiable((x) => logAddExp(x, 0), [(_, x) => plainSigmoid(x)]);
/** @param {unknown} tensor */
const softplusEach = (tensor) => T.log(T.add(T.exp(tensor), 1));

const MU_SIGMA = ["mu", "sigma"];
const LOCATION_SCALE = ["location", "scale"];

/** @type {(Class: any, names?: string[]) => Family} */
function shifted(Class, names = MU_SIGMA) {
  return { names, make: (_, centre, spread) => distributionOf(Class, centre, softplus(spread)) };
}

/** @type {(boundsOf: (dist: any) => unknown[]) => Family} */
function bounded(boundsOf) {
  return {
    names: MU_SIGMA,
    make: (dist, mu, sigma) => distributionOf(LogitNormal, mu, softplus(sigma), ...boundsOf(dist)),
  };
}

/** @type {(name: string, shape: Family["shape"]) => Family} */
function shiftedEach(name, shape) {
  return { names: MU_SIGMA, shape, make: (_, mu, sigma) => dists[name]({ mu, sigma: softplusEach(sigma) }) };
}

/** @type {Family} */
const COUNTING = {
  names: ["ps"],
  shape: (base) => [base.supportSize() - 1, 1],
  make: (_, logits) => distributionOf(Discrete, numeric.squishToProbSimplex(logits)),
};

/** @type {Record<string, Family>} By the family of the draw. */
const FAMILIES = {
  Bernoulli: { names: ["p"], make: (_, p) => distributionOf(Bernoulli, sigmoid(p)) },
  Exponential: { names: ["a"], make: (_, a) => distributionOf(Exponential, softplus(a)) },
  Poisson: { names: ["mu"], make: (_, mu) => distributionOf(Poisson, softplus(mu)) },
  Gaussian: shifted(Gaussian),
  LogNormal: shifted(LogNormal),
  Cauchy: shifted(Cauchy, LOCATION_SCALE),
  Laplace: shifted(Laplace, LOCATION_SCALE),
  Gamma: shifted(IspNormal),
  IspNormal: shifted(IspNormal),
  Beta: bounded(() => [0, 1]),
  Uniform: bounded(parametersOf),
  LogitNormal: bounded((dist) => parametersOf(dist).slice(2)),
  Binomial: COUNTING,
  Discrete: COUNTING,
  RandomInteger: COUNTING,
  Categorical: {
    names: ["ps"],
    shape: (base) => [base.vs.length, 1],
    make(dist, raw) {
      const [base, ps] = [baseOf(dist), softplusEach(raw)];
      return base instanceof Position
        ? distributionOf(Position, ps, base.vs)
        : dists.Categorical({ ps, vs: dist.params.vs });
    },
  },
  Delta: { names: [], make: (dist) => dist },
  DiagCovGaussian: shiftedEach("DiagCovGaussian", (base) => base.mu.dims),
  TensorGaussian: shiftedEach("DiagCovGaussian", (base) => base.dims),
  Dirichlet: shiftedEach("LogisticNormal", (base) => [base.alpha.length - 1, 1]),
  LogisticNormal: shiftedEach("LogisticNormal", (base) => base.mu.dims),
  MultivariateBernoulli: {
    names: ["ps"],
    shape: (base) => base.ps.dims,
    make: (_, logits) => dists.MultivariateBernoulli({ ps: T.sigmoid(logits) }),
  },
  TensorLaplace: {
    names: LOCATION_SCALE,
    make: (dist, location, scale) =>
      dists.TensorLaplace({ location, scale: softplus(scale), dims: dist.params.dims }),
  },
};

/** @typedef {{name: string, family: Family, shape: string, parameters: Parameter[]}} Guide */

/** @param {any} dist */
function automaticGuide(dist) {
  const base = /** @type {any} */ (baseOf(dist));
  const name = base instanceof Position ? "Categorical" : base.meta?.name;
  const { guides } = currentSet();
  const path = currentPath();
  noteChange();
  let guide = /** @type {Guide | undefined} */ (guides.get(path));
  // One draw may have another family or size in another execution, and then gets other parameters.
  if (guide === undefined || guide.name !== name || guide.shape !== shapeText(guide.family, base)) {
    guide = guideAt(path, name, base);
    guides.set(path, guide);
  }
  const { family, parameters } = guide;
  // Only a batch, which is drawn with replacement, may rightly meet a path twice. It has no `summing` engine.
  if (tape.summing !== null && parameters[0]?.box?.epoch === tape.epoch) {
    session.warn("the paths of two draws have the same hash, so they share an automatic guide");
  }
  const second = parameters.length > 1 ? parameters[1] : undefined;
  return family.shape === undefined
    ? family.make(dist, parameters[0]?.scalar(), second?.scalar())
    : family.make(dist, parameters[0].tensor(), second?.tensor());
}

/** @type {(family: Family, base: unknown) => string} */
function shapeText(family, base) {
  return family.shape === undefined ? "" : `[${family.shape(base)}]`;
}

/** @type {(path: number, name: string, base: unknown) => Guide} */
function guideAt(path, name, base) {
  const family = FAMILIES[name];
  if (family === undefined) {
    const message = `there is no automatic guide for ${name ?? "this distribution"}`;
    throw new ModelError(message, "give the draw a `guide`");
  }
  const shape = shapeText(family, base);
  const prefix = `${nameOfPath(path)}$mf$${name}${shape}$`;
  const parameters = family.names.map((each) => zeroParameter(prefix + each, family.shape?.(base) ?? [1]));
  return { name, family, shape, parameters };
}

/** @type {(name: string, shape: number[]) => Parameter} */
function zeroParameter(name, shape) {
  const set = currentSet();
  return set.byName.get(name) ?? set.add(name, zeros(shape));
}

automaticGuides.make = automaticGuide;
