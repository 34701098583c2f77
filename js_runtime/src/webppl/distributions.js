// WebPPL's distribution constructors, which take one record of named parameters.

import {
  Bernoulli,
  Beta,
  Binomial,
  Cauchy,
  Discrete,
  Exponential,
  Gamma,
  Gaussian,
  Laplace,
  LogNormal,
  Multinomial,
  Poisson,
  RandomInteger,
  Uniform,
} from "../distributions/index.js";
import { LogitNormal } from "../distributions/logit-normal.js";
import { describe, refuse } from "../distributions/parameters.js";
import { totalOf } from "../distributions/weights.js";
import { didYouMean, ModelError } from "../errors.js";
import { Categorical } from "./families/categorical.js";
import { Delta } from "./families/delta.js";
import { ImproperUniform } from "./families/improper-uniform.js";
import { between, declare, finite } from "./families/interface.js";
import { IspNormal } from "./families/isp-normal.js";
import { KDE } from "./families/kde.js";
import { isDistribution, Mixture } from "./families/mixture.js";
import { MultivariateGaussian } from "./families/multivariate-gaussian.js";
import { LogisticNormal, VectorDirichlet } from "./families/simplex.js";
import { tally } from "./families/table.js";
import {
  DiagCovGaussian,
  MultivariateBernoulli,
  TensorGaussian,
  TensorLaplace,
} from "./families/tensor-valued.js";
import { ReversedUniform, Uniform as uniformBetween } from "./families/uniform.js";
import { Marginal, SampleBasedMarginal, sampledMarginal } from "./marginal.js";
import { deserialize, serialize } from "./serialize.js";

/** How far from 1 the sum of probabilities that must be normalised may be. */
const SUM_TOLERANCE = 1e-8;

/** @type {Record<string, any>} WebPPL's `dists`: each `X` and `makeX`, and a few helpers. */
export const dists = {
  isDist: isDistribution,
  serialize,
  /** @param {string} text */
  deserialize(text) {
    const { probs, support } = deserialize(text) ?? {};
    if (!probs || !support) throw new ModelError(`this is not the JSON of a finite distribution: ${text}`);
    return new Categorical(probs, support);
  },
  /** Distributions are immutable, so each is its own clone. */
  clone: (/** @type {unknown} */ distribution) => distribution,
  metadata: () =>
    Object.keys(dists)
      .sort()
      .flatMap((name) => (name.startsWith("make") ? [dists[name].prototype.meta] : [])),
};

/**
 * @param {string} name
 * @param {string[]} required
 * @param {any} params
 * @param {unknown} extra
 */
function checkCall(name, required, params, extra) {
  const usage = `write \`${name}({${required.map((key) => `${key}: ...`).join(", ")}})\``;
  if (extra !== undefined) throw new ModelError(`${name} takes one argument, a record of parameters`, usage);
  if (required.length > 0 && (typeof params !== "object" || params === null || Array.isArray(params))) {
    throw new ModelError(`${name} takes a record of parameters, but got ${describe(params)}`, usage);
  }
  for (const key of required) {
    if (key in params) continue;
    const misspelt = Object.keys(params).find(
      (given) => !required.includes(given) && didYouMean(given, [key]),
    );
    throw new ModelError(
      `${name} needs the parameter \`${key}\`${misspelt ? `, not \`${misspelt}\`` : ""}`,
      usage,
    );
  }
}

/**
 * Makes the function that programs call as `name`. The call itself is examined only after `build` has failed,
 * which it does for any missing parameter, so a good call pays nothing for the messages.
 * @template {import("../distributions/distribution.js").Distribution} D
 * @param {{prototype: D}} Class
 * @param {string} name
 * @param {import("./families/interface.js").Declaration & {optional?: string}} declaration
 * @param {(params: any) => D} build
 */
function family(Class, name, declaration, build) {
  if (!("meta" in Class.prototype)) declare(Class, name, declaration);
  const required = declaration.params.filter((key) => key !== declaration.optional);
  /**
   * @param {any} [params]
   * @param {unknown} [extra]
   */
  function make(params, extra) {
    if (extra !== undefined) checkCall(name, required, params, extra);
    try {
      return build(params);
    } catch (error) {
      checkCall(name, required, params, extra);
      throw error;
    }
  }
  make.prototype = Class.prototype;
  dists[name] = make;
  dists[`make${name}`] = make;
  return make;
}

const positive = between(0, Infinity);

/** @this {{a: number, b: number}} */
function bounds() {
  return { lower: this.a, upper: this.b };
}

/**
 * @param {string} name
 * @param {number[]} ps
 */
function normalised(name, ps) {
  if (!Array.isArray(ps)) refuse(name, "list of probabilities", ps, "an array");
  const total = totalOf(name, ps);
  if (Math.abs(total - 1) >= SUM_TOLERANCE) refuse(name, "total probability", total, "1");
  return ps;
}

export const makeBernoulli = family(
  Bernoulli,
  "Bernoulli",
  { params: ["p"], support: finite },
  (p) => new Bernoulli(p.p),
);
export const makeBeta = family(
  Beta,
  "Beta",
  { params: ["a", "b"], support: between(0, 1) },
  (p) => new Beta(p.a, p.b),
);
export const makeBinomial = family(
  Binomial,
  "Binomial",
  { params: ["n", "p"], support: finite },
  (p) => new Binomial(p.n, p.p),
);
export const makeCategorical = family(
  Categorical,
  "Categorical",
  { params: ["ps", "vs"], optional: "ps" },
  (p) => new Categorical(p.ps, p.vs),
);
export const makeCauchy = family(
  Cauchy,
  "Cauchy",
  { params: ["location", "scale"] },
  (p) => new Cauchy(p.location, p.scale),
);
export const makeDelta = family(Delta, "Delta", { params: ["v"], support: finite }, (p) => {
  if (!("v" in p)) checkCall("Delta", ["v"], p, undefined);
  return new Delta(p.v);
});
export const makeDiagCovGaussian = family(
  DiagCovGaussian,
  "DiagCovGaussian",
  { params: ["mu", "sigma"] },
  (p) => new DiagCovGaussian(p.mu, p.sigma),
);
export const makeDirichlet = family(
  VectorDirichlet,
  "Dirichlet",
  { params: ["alpha"] },
  (p) => new VectorDirichlet(p.alpha),
);
export const makeDiscrete = family(
  Discrete,
  "Discrete",
  { params: ["ps"], support: finite },
  (p) => new Discrete(p.ps),
);
export const makeExponential = family(
  Exponential,
  "Exponential",
  { params: ["a"], support: positive },
  (p) => new Exponential(p.a),
);
export const makeGamma = family(
  Gamma,
  "Gamma",
  { params: ["shape", "scale"], support: positive },
  (p) => new Gamma(p.shape, p.scale),
);
export const makeGaussian = family(
  Gaussian,
  "Gaussian",
  { params: ["mu", "sigma"] },
  (p) => new Gaussian(p.mu, p.sigma),
);
export const makeImproperUniform = family(
  ImproperUniform,
  "ImproperUniform",
  { params: [] },
  () => new ImproperUniform(),
);
export const makeIspNormal = family(
  IspNormal,
  "IspNormal",
  { params: ["mu", "sigma"], support: positive },
  (p) => new IspNormal(p.mu, p.sigma),
);
export const makeKDE = family(
  KDE,
  "KDE",
  { params: ["data", "width"], optional: "width" },
  (p) => new KDE(p.data, p.width),
);
export const makeLaplace = family(
  Laplace,
  "Laplace",
  { params: ["location", "scale"], support: between(-Infinity, Infinity) },
  (p) => new Laplace(p.location, p.scale),
);
export const makeLogisticNormal = family(
  LogisticNormal,
  "LogisticNormal",
  { params: ["mu", "sigma"] },
  (p) => new LogisticNormal(p.mu, p.sigma),
);
export const makeLogitNormal = family(
  LogitNormal,
  "LogitNormal",
  { params: ["mu", "sigma", "a", "b"], support: bounds },
  (p) => new LogitNormal(p.mu, p.sigma, p.a, p.b),
);
export const makeLogNormal = family(
  LogNormal,
  "LogNormal",
  { params: ["mu", "sigma"], support: positive },
  (p) => new LogNormal(p.mu, p.sigma),
);
export const makeMarginal = family(Marginal, "Marginal", { params: ["dist"] }, (p) => {
  const entries = Object.values(p.dist);
  const probs = normalised(
    "Marginal",
    entries.map((entry) => entry.prob),
  );
  return new Marginal(
    tally(
      entries.map((entry) => entry.val),
      probs,
      1,
    ),
  );
});
export const makeMixture = family(
  Mixture,
  "Mixture",
  { params: ["dists", "ps"] },
  (p) => new Mixture(p.dists, p.ps),
);
export const makeMultinomial = family(
  Multinomial,
  "Multinomial",
  { params: ["n", "ps"], support: finite },
  (p) => new Multinomial(p.n, normalised("Multinomial", p.ps)),
);
export const makeMultivariateBernoulli = family(
  MultivariateBernoulli,
  "MultivariateBernoulli",
  { params: ["ps"], support: finite },
  (p) => new MultivariateBernoulli(p.ps),
);
export const makeMultivariateGaussian = family(
  MultivariateGaussian,
  "MultivariateGaussian",
  { params: ["mu", "cov"] },
  (p) => new MultivariateGaussian(p.mu, p.cov),
);
export const makePoisson = family(Poisson, "Poisson", { params: ["mu"] }, (p) => new Poisson(p.mu));
export const makeRandomInteger = family(
  RandomInteger,
  "RandomInteger",
  { params: ["n"], support: finite },
  (p) => new RandomInteger(p.n),
);
export const makeSampleBasedMarginal = family(
  SampleBasedMarginal,
  "SampleBasedMarginal",
  { params: ["samples"] },
  ({ samples }) => {
    if (!Array.isArray(samples)) refuse("SampleBasedMarginal", "`samples`", samples, "an array");
    const logWeights = samples[0]?.logWeight === undefined ? null : samples.map((sample) => sample.logWeight);
    return sampledMarginal(
      samples.map((sample) => sample.value),
      samples.map((sample) => sample.score),
      logWeights,
    );
  },
);
export const makeTensorGaussian = family(
  TensorGaussian,
  "TensorGaussian",
  { params: ["mu", "sigma", "dims"] },
  (p) => new TensorGaussian(p.mu, p.sigma, p.dims),
);
export const makeTensorLaplace = family(
  TensorLaplace,
  "TensorLaplace",
  { params: ["location", "scale", "dims"] },
  (p) => new TensorLaplace(p.location, p.scale, p.dims),
);
export const makeUniform = family(Uniform, "Uniform", { params: ["a", "b"], support: bounds }, (p) =>
  uniformBetween(p.a, p.b),
);
declare(ReversedUniform, "Uniform", { params: ["a", "b"], support: bounds });
