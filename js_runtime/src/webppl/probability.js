// What the library's draws, weights and inference calls need from JavaScript.

import { Distribution } from "../distributions/distribution.js";
import { describe } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";
import { Enumeration } from "../inference/exact/enumerate.js";
import { machine } from "../machine/engine.js";
import { standardNormal } from "../random/index.js";
import { isTensor, sigmoid } from "../tensors/index.js";
import { KDE } from "./families/kde.js";
import { insideGuide } from "./infer.js";
import { isObject } from "./language.js";
import { warnOfLookalikes } from "./lookalikes.js";
import { SampleBasedMarginal } from "./marginal.js";
import { zeros } from "./tensor-functions.js";

export { sigmoid as sigmoidOf };

/**
 * A parameter of a call such as `poisson(x)`, whose first argument may instead hold all of them by name.
 * @param {unknown} first
 * @param {string} name
 * @param {unknown} positional
 */
export function parameterOf(first, name, positional) {
  return isObject(first) ? first[name] : positional;
}

/** @param {unknown} score */
export function checkedWeight(score) {
  if (typeof score === "number") return score;
  const hint = typeof score === "boolean" ? "to rule executions out, use `condition`" : undefined;
  throw new ModelError(`\`factor\` needs a number, but got ${describe(score)}`, hint);
}

/** @param {any} dist */
export function checkObservable(dist) {
  if (typeof dist?.score === "function") return;
  throw new ModelError(
    `\`observe\` needs a distribution first, but got ${describe(dist)}`,
    "`Gaussian({mu: 0, sigma: 1})` is a distribution, but `gaussian(0, 1)` is a draw from it",
  );
}

/**
 * The weights of `categorical`.
 * @param {unknown} vs
 * @param {any} ps
 */
export function weightsFor(vs, ps) {
  if (!Array.isArray(vs))
    throw new ModelError(`Categorical's vs must be an array, but it is ${describe(vs)}`);
  if (typeof vs[0] === "function") warnOfLookalikes([...new Set(vs)]);
  if (ps === undefined) return vs.map(() => 1);
  if (!Array.isArray(ps) && !isTensor(ps)) {
    throw new ModelError(`Categorical's ps must be an array or a vector, but it is ${describe(ps)}`);
  }
  if (ps.length !== vs.length) {
    throw new ModelError(`Categorical has ${vs.length} values in vs, but ${ps.length} probabilities in ps`);
  }
  return ps;
}

/**
 * Whether the draw is for an enumeration with a limit on its executions.
 * @param {unknown} dist
 */
export function searchStopsEarly(dist) {
  const { engine } = machine;
  if (!(engine instanceof Enumeration) || engine.options.maxExecutions === Infinity) return false;
  return dist instanceof Distribution && dist.supportSize() > 0;
}

/** A finite distribution with a factor for each value. It is not normalised, so only enumeration can use it. */
export class Reweighted extends Distribution {
  /**
   * @param {Distribution} base
   * @param {number[]} factors
   */
  constructor(base, factors) {
    super();
    this.base = base;
    this.factors = factors;
  }

  supportSize() {
    return this.factors.length;
  }

  /** @param {number} index */
  valueAt(index) {
    return this.base.valueAt(index);
  }

  /** @param {number} index */
  scoreAt(index) {
    return this.base.scoreAt(index) + this.factors[index];
  }
}

/**
 * @param {Distribution} dist
 * @param {unknown[]} scores
 */
export function reweighted(dist, scores) {
  const factors = scores.map(checkedWeight);
  if (factors.some(Number.isNaN)) throw new ModelError("`sampleWithFactor` was given the score NaN");
  return new Reweighted(dist, factors);
}

/**
 * @param {unknown} marginal
 * @param {unknown} [width]
 */
export function kde(marginal, width) {
  if (!(marginal instanceof SampleBasedMarginal)) {
    throw new ModelError(`\`kde\` needs the result of a sampling method, but got ${describe(marginal)}`);
  }
  const data = marginal.samples.map((sample) => sample.value);
  return new KDE(data, width, marginal.logWeights);
}

/** @param {unknown} model */
export function checkModel(model) {
  if (typeof model === "function") return;
  throw new ModelError(
    model === undefined ? "no model was given" : `a model must be a function, but this is ${describe(model)}`,
    "write `Infer({method: ...}, function() { ... })`, or pass a model without calling it",
  );
}

/**
 * `Infer`'s options as the runner takes them.
 * @param {Record<string, unknown>} given
 * @param {string} [defaultMethod]
 */
export function inferOptions({ model: _, ...options }, defaultMethod) {
  if (defaultMethod) options.method ||= defaultMethod;
  return options;
}

/**
 * The same for a function such as `MCMC(model, options)`.
 * @param {string} caller
 * @param {string} method
 * @param {unknown} [given]
 */
export function optionsFor(caller, method, given = {}) {
  if (!isObject(given)) {
    throw new ModelError(`\`${caller}\` needs an object of options, but got ${describe(given)}`);
  }
  return { ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)), method };
}

/** @type {Map<unknown, any>} */
const parameters = new Map();

/**
 * `param` under `--target webppl`, where each keeps its initial value. That is harmless in a guide, which
 * only proposes; in a model it would silently stand for a fitted value.
 * @param {string} site Names the parameter, unless the options do.
 * @param {{name?: string, mu?: number, sigma?: number, dims?: number[], init?: (dims: number[]) => any}} options
 */
export function hostedParameter(site, { name, mu = 0, sigma = 0.1, dims, init } = {}) {
  if (!insideGuide()) {
    throw new ModelError(
      "`param` is not supported outside a guide: WebPPL cannot fit it through a package",
      "give the quantity a prior, and use a sampling method such as `MCMC`",
    );
  }
  const key = name ?? `${site} ${dims}`;
  if (!parameters.has(key)) {
    const tensor = (init ?? zeros)(dims ?? [1]);
    if (!init) for (let i = 0; i < tensor.length; i++) tensor.data[i] = mu + sigma * standardNormal();
    parameters.set(key, tensor);
  }
  return dims ? parameters.get(key) : parameters.get(key).data[0];
}
