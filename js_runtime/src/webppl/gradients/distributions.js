// WebPPL's constructors for parameters that may be tracked, and its members on what they make. Loading this
// replaces the entries of `dists`.

import { ModelError } from "../../errors.js";
import { baseOf, Differentiable } from "../../gradients/densities.js";
import { withOutcomes } from "../../gradients/outcomes.js";
import { add, exp, log, mul, sub } from "../../gradients/scalars.js";
import { isBoxed, plain, unboxed } from "../../gradients/tape.js";
import { holdsTracked, stripped } from "../../gradients/values.js";
import { ValueIndex } from "../../values/index.js";
import { dists } from "../distributions.js";
import { Delta } from "../families/delta.js";
import { INSPECT, supportOf } from "../families/interface.js";
import { Marginal } from "../marginal.js";
import { ownFields as plainOwnFields } from "../own-fields.js";
import * as plainly from "../probability.js";
import { trackedMarginal } from "./marginals.js";
import "./families.js";

/** `withOutcomes` for one outcome. Every `modelParam` makes one in every execution, and a class is quicker. */
class TrackedDelta extends Delta {
  /**
   * @param {Delta} base
   * @param {unknown} v
   */
  constructor(base, v) {
    super(undefined);
    this.v = v;
    this.held = v;
    this.bare = base;
  }

  /** @param {unknown} value */
  score(value) {
    return this.bare.score(stripped(value));
  }

  untracked() {
    return this.bare;
  }
}

/** @type {Record<string, (base: any, params: any) => any>} For the families whose parameters are not all smooth. */
const BUILDERS = {
  Delta: (base, { v }) => new TrackedDelta(base, v),
  Categorical(base, { ps, vs }) {
    const drawn = holdsTracked(vs) ? withOutcomes(base, vs, { vs }) : base;
    return holdsTracked(ps) ? new Differentiable(drawn, [ps, vs]) : drawn;
  },
  Mixture(base, { dists: components, ps }) {
    const outcomes = components.map(baseOf).filter(holdsTracked).flatMap(supportOf);
    return new Differentiable(outcomes.length > 0 ? withOutcomes(base, outcomes) : base, [components, ps]);
  },
  KDE(base, { data, width }) {
    if (width !== undefined) return new Differentiable(base, [data, width]);
    throw new ModelError("KDE's default `width` has no gradient", "give it a `width`");
  },
  Marginal(base, { dist }) {
    const index = new ValueIndex();
    /** @type {any[][]} */
    const [values, probs] = [[], []];
    for (const { val, prob } of Object.values(dist)) {
      const position = index.intern(stripped(val));
      values[position] ??= val;
      probs[position] = add(probs[position] ?? 0, prob);
    }
    return trackedMarginal(base, values, probs.map(log));
  },
  SampleBasedMarginal() {
    throw new ModelError("a marginal of samples has no gradient", "use `Categorical`");
  },
};

/** @type {(name: string) => (params?: any, extra?: unknown) => any} */
function family(name) {
  const plainMake = dists[name];
  const names = plainMake.prototype.meta.params.map((/** @type {{name: string}} */ each) => each.name);
  const build =
    BUILDERS[name] ??
    ((base, params) =>
      new Differentiable(
        base,
        names.map((/** @type {string} */ key) => params[key]),
      ));
  /** @type {ReturnType<typeof family>} */
  function make(params, extra) {
    const values = stripped(params);
    const base = plainMake(values, extra);
    return values === params ? base : build(base, params);
  }
  make.prototype = plainMake.prototype;
  dists[name] = make;
  dists[`make${name}`] = make;
  return make;
}

export const makeBernoulli = family("Bernoulli");
export const makeBeta = family("Beta");
export const makeBinomial = family("Binomial");
export const makeCategorical = family("Categorical");
export const makeCauchy = family("Cauchy");
export const makeDelta = family("Delta");
export const makeDiagCovGaussian = family("DiagCovGaussian");
export const makeDirichlet = family("Dirichlet");
export const makeDiscrete = family("Discrete");
export const makeExponential = family("Exponential");
export const makeGamma = family("Gamma");
export const makeGaussian = family("Gaussian");
export const makeImproperUniform = family("ImproperUniform");
export const makeIspNormal = family("IspNormal");
export const makeKDE = family("KDE");
export const makeLaplace = family("Laplace");
export const makeLogisticNormal = family("LogisticNormal");
export const makeLogitNormal = family("LogitNormal");
export const makeLogNormal = family("LogNormal");
export const makeMarginal = family("Marginal");
export const makeMixture = family("Mixture");
export const makeMultinomial = family("Multinomial");
export const makeMultivariateBernoulli = family("MultivariateBernoulli");
export const makeMultivariateGaussian = family("MultivariateGaussian");
export const makePoisson = family("Poisson");
export const makeRandomInteger = family("RandomInteger");
export const makeSampleBasedMarginal = family("SampleBasedMarginal");
export const makeTensorGaussian = family("TensorGaussian");
export const makeTensorLaplace = family("TensorLaplace");
export const makeUniform = family("Uniform");

/** @type {ThisType<any> & object} What prints shows the plain values. */
const MEMBERS = {
  get meta() {
    return this.base.meta;
  },
  get takesText() {
    return this.base.takesText;
  },
  get params() {
    if (this.base instanceof Marginal) return { dist: this.getDist() };
    /** @type {{name: string}[]} */
    const params = this.meta.params;
    return Object.fromEntries(params.map(({ name }, i) => [name, this.operands[i]]));
  },
  get support() {
    const { base, operands, meta } = this;
    if (meta.name === "Mixture" && base.isContinuous) return operands[0][0].support?.bind(operands[0][0]);
    // The bounds of a continuous support are parameters.
    return base.support?.bind(base.isContinuous ? this.params : base);
  },
  get supp() {
    return this.base.supp;
  },
  getDist() {
    const keys = Object.keys(this.untracked().getDist());
    const entries = Object.values(this.untracked().getDist()).map(({ val }, i) => {
      const position = this.base.table().indexOf(val);
      return [keys[i], { val: this.valueAt(position), prob: exp(this.scoreAt(position)) }];
    });
    return Object.fromEntries(entries);
  },
  MAP() {
    const { val } = this.base.MAP();
    return { val, score: this.score(val) };
  },
  entropy() {
    if (this.supportSize() === 0) return this.base.entropy();
    let entropy = 0;
    for (let i = 0; i < this.supportSize(); i++) {
      const score = this.scoreAt(i);
      if (plain(score) > -Infinity) entropy = sub(entropy, mul(exp(score), score));
    }
    return entropy;
  },
  toString() {
    return this.untracked().toString();
  },
  toJSON() {
    return this.untracked().toJSON();
  },
  [INSPECT]() {
    return this.untracked()[INSPECT]();
  },
};
Object.defineProperties(Differentiable.prototype, Object.getOwnPropertyDescriptors(MEMBERS));

/** @param {any} value */
export function ownFields(value) {
  if (value?.untracked === undefined) return plainOwnFields(plain(value));
  return { ...plainOwnFields(value.untracked()), params: value.params };
}

/** @type {typeof plainly.weightsFor} */
export function weightsFor(vs, ps) {
  plainly.weightsFor(vs, unboxed(ps));
  return ps ?? plainly.weightsFor(vs, ps);
}

/** @type {(marginal: unknown, width?: unknown) => any} */
export function kde(marginal, width) {
  const base = plainly.kde(marginal, unboxed(width));
  return isBoxed(width) ? new Differentiable(base, [base.data, width]) : base;
}
