// Scores that are differentiable, in the value and in the parameters.

import { Distribution } from "../distributions/distribution.js";
import { ModelError } from "../errors.js";
import { addWeight } from "../machine/engine.js";
import { edge, isTracked, node, plain, refuseInnerSampler, seed, TrackedTensor } from "./tape.js";

/**
 * @typedef {object} Rule
 * @property {(dist: any) => any[]} parametersOf In the order of the class's constructor.
 * @property {(dist: any, value: any, parameters: any[]) => any} score `dist` has the parameters' plain values.
 */

const RULE = Symbol("rule");

/** A distribution with some tracked parameter. Only an engine that differentiates can draw from it. */
export class Differentiable extends Distribution {
  /**
   * @param {Distribution} base The same, with plain parameters.
   * @param {any[]} operands
   */
  constructor(base, operands) {
    super();
    this.base = base;
    this.operands = operands;
  }

  sample() {
    return refuseInnerSampler();
  }

  /** @param {unknown} value */
  score(value) {
    return ruleOf(this.base).score(this.base, value, this.operands);
  }

  get isContinuous() {
    return this.base.isContinuous;
  }

  supportSize() {
    return this.base.supportSize();
  }

  /** @param {number} index */
  valueAt(index) {
    return this.base.valueAt(index);
  }
}

/** @type {(Class: {prototype: Distribution}, rule: Rule) => void} It serves the subclasses too. */
export function defineRule(Class, rule) {
  Object.defineProperty(Class.prototype, RULE, { value: rule });
}

/** @type {(dist: any) => Rule} */
function ruleOf(dist) {
  const rule = dist[RULE];
  if (rule !== undefined) return rule;
  throw new ModelError(`the score of ${dist.meta?.name ?? "this distribution"} has no derivative`);
}

/** @param {unknown} value */
export function isDistribution(value) {
  return value instanceof Distribution;
}

/** @param {Distribution} dist */
export function baseOf(dist) {
  return dist instanceof Differentiable ? dist.base : dist;
}

/** @param {Distribution} dist */
export function parametersOf(dist) {
  return dist instanceof Differentiable ? dist.operands : ruleOf(dist).parametersOf(dist);
}

/** @type {(dist: any, value: any) => any} `dist.score(value)`, where the value may be tracked. */
export function scoreOf(dist, value) {
  const isBoxed = isTracked(value) || value instanceof TrackedTensor;
  if (!(dist instanceof Distribution) || dist instanceof Differentiable) return dist.score(value);
  if (!isBoxed && !(dist.isContinuous && typeof value === "object")) return dist.score(value);
  // A mass does not change smoothly with its value.
  if (!dist.isContinuous && !(RULE in dist)) return dist.score(value.value);
  return ruleOf(dist).score(dist, value, parametersOf(dist));
}

/** @param {any} amount A log weight that may be tracked. */
export function addTrackedWeight(amount) {
  seed(amount, 1);
  addWeight(plain(amount));
}

/**
 * The rule of a family whose value and parameters are numbers.
 * @param {{prototype: Distribution}} Class
 * @param {string[]} fields That hold the parameters.
 * @param {import("../distributions/distribution.js").Slopes} slopes
 */
export function defineScalarRule(Class, fields, slopes) {
  defineRule(Class, {
    parametersOf: (dist) => fields.map((field) => dist[field]),
    score(dist, value, parameters) {
      const x = plain(value);
      const score = dist.score(x);
      const [a, b, c, d] = [
        plain(parameters[0]),
        plain(parameters[1]),
        plain(parameters[2]),
        plain(parameters[3]),
      ];
      if (isTracked(value)) edge(value, slopes[0](x, a, b, c, d));
      for (let i = 0; i < parameters.length; i++) {
        if (isTracked(parameters[i])) edge(parameters[i], slopes[i + 1](x, a, b, c, d));
      }
      return node(score);
    },
  });
}
