// Scores that are differentiable, in the value and in the parameters.

import { Distribution } from "../distributions/distribution.js";
import { ModelError } from "../errors.js";
import { addWeight } from "../machine/engine.js";
import { edge, isBoxed, isTracked, node, plain, refuseInnerSampler, seed, tape } from "./tape.js";
import { holdsTracked, stripped } from "./values.js";

/**
 * @typedef {object} Rule
 * @property {(dist: any) => any[]} parametersOf In the order of the class's constructor.
 * @property {(dist: any, value: any, parameters: any[]) => any} score `dist` has the parameters' plain values.
 * @property {(dist: any, index: number, parameters: any[]) => any} [scoreAt] If not the score of `valueAt`.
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
    // Outside every recording, only `ad.lift` can have tracked the parameters.
    return tape.epoch === 0 ? this.base.sample() : refuseInnerSampler();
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

  /** @param {number} index */
  scoreAt(index) {
    const { scoreAt } = ruleOf(this.base);
    return scoreAt ? scoreAt(this.base, index, this.operands) : this.score(this.valueAt(index));
  }

  get measure() {
    return this.base.measure;
  }

  /** See `stripped`. */
  untracked() {
    return stripped(this.base);
  }
}

/** @type {(Class: {prototype: Distribution}, rule: Rule) => void} It serves the subclasses too. */
export function defineRule(Class, rule) {
  Object.defineProperty(Class.prototype, RULE, { value: rule });
  acceptTracked(Class.prototype);
}

/**
 * The compiler misses a call of `score` that goes through `call`, `bind` or a computed name. The plain method would
 * take a tracked value for one outside the support.
 * @param {Distribution} prototype
 */
function acceptTracked(prototype) {
  const plainScore = prototype.score;
  /** @this {Distribution} @param {unknown} value */
  function score(value) {
    if (typeof value !== "object") return plainScore.call(this, value);
    if (isBoxed(value)) return scoreOf(this, value);
    const found = plainScore.call(this, value);
    return found === -Infinity && tape.nodes > 0 && holdsTracked(value) ? scoreOf(this, value) : found;
  }
  Object.defineProperty(prototype, "score", { value: score, writable: true, configurable: true });
}

/** @param {object} dist */
export function hasRule(dist) {
  return RULE in dist;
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
  if (typeof value !== "object" || !(dist instanceof Distribution) || dist instanceof Differentiable) {
    return dist.score(value);
  }
  const bare = stripped(value);
  // A mass does not change smoothly with its value.
  if (bare === value || !dist.isContinuous) return dist.score(bare);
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
      // Reading past the end of an array is slow.
      const a = plain(parameters[0]);
      const b = parameters.length > 1 ? plain(parameters[1]) : 0;
      const c = parameters.length > 2 ? plain(parameters[2]) : 0;
      const d = parameters.length > 3 ? plain(parameters[3]) : 0;
      if (isTracked(value)) edge(value, slopes[0](x, a, b, c, d));
      for (let i = 0; i < parameters.length; i++) {
        if (isTracked(parameters[i])) edge(parameters[i], slopes[i + 1](x, a, b, c, d));
      }
      return node(score);
    },
  });
}

/**
 * The rule of any family whose score is one node.
 * @param {{prototype: Distribution}} Class
 * @param {string[] | Rule["parametersOf"]} fields That hold the parameters.
 * @param {(dist: any, x: any, value: any, parameters: any[]) => void} addEdges For a possible `value`, which is
 * `x` when stripped.
 * @param {Rule["scoreAt"]} [scoreAt]
 */
export function defineEdges(Class, fields, addEdges, scoreAt) {
  defineRule(Class, {
    scoreAt,
    parametersOf: Array.isArray(fields) ? (dist) => fields.map((field) => dist[field]) : fields,
    score(dist, value, parameters) {
      const x = stripped(value);
      const score = dist.score(x);
      if (score > -Infinity) addEdges(dist, x, value, parameters);
      return node(score);
    },
  });
}

/**
 * A distribution whose parameters may be tracked.
 * @param {new (...parameters: any[]) => Distribution} Class
 * @param {any[]} parameters
 */
export function distributionOf(Class, ...parameters) {
  // Most families have one or two parameters, which need no copy and no spread.
  if (parameters.length <= 2) {
    const first = parameters[0];
    const second = parameters.length > 1 ? parameters[1] : undefined;
    const a = isTracked(first) ? first.value : stripped(first);
    const b = isTracked(second) ? second.value : stripped(second);
    return a === first && b === second ? new Class(a, b) : new Differentiable(new Class(a, b), parameters);
  }
  const values = stripped(parameters);
  const base = new Class(...values);
  return values === parameters ? base : new Differentiable(base, parameters);
}
