// Delayed sampling (Murray et al., AISTATS 2018). See the compiler's `transform/delay.py`.
//
// Nothing here draws. Before each operation the program asks for its *blocker*, a variable whose value it needs,
// and draws that itself. So every method sees those draws as it sees any other.

import { ClosedBeta, Distribution, Gamma, Gaussian } from "../../distributions/index.js";
import { isInModel } from "../../machine/engine.js";
import { SeqDirichlet } from "../distributions.js";
import { PAIRS, reversed } from "./conjugates.js";
import { Latent } from "./latent.js";

/** @import { Pair } from "./conjugates.js" */

/**
 * Gaussians form trees. Only a tree's root has a distribution, and each other one a link to its neighbour.
 * @typedef {{parent: Variable, scale: number, offset: number, sd: number}} Link
 * @typedef {Latent<Distribution | Link | {value: any}>} Variable
 */

/** A value that depends on one variable. */
class Symbolic {
  /** @param {Variable} variable */
  constructor(variable) {
    this.variable = variable;
  }

  /** See `reuse/states.js`. */
  asState() {
    return this;
  }
}

/** `scale * variable + offset`. */
class Term extends Symbolic {
  /**
   * @param {Variable} variable
   * @param {number} scale
   * @param {number} offset
   */
  constructor(variable, scale, offset) {
    super(variable);
    this.scale = scale;
    this.offset = offset;
  }

  /** @param {any} value The variable's, which may be a sequence. */
  at(value) {
    return this.scale === 1 && this.offset === 0 ? value : this.scale * value + this.offset;
  }
}

/** A distribution with a term for a parameter. */
class Conditional extends Symbolic {
  /**
   * @param {Pair} pair
   * @param {Term} term
   * @param {any} other
   */
  constructor(pair, term, other) {
    super(term.variable);
    pair.check?.(other);
    this.pair = pair;
    this.term = term;
    this.other = other;
  }

  /** @param {unknown} value */
  at(value) {
    return this.pair.make(this.term.at(value), this.other);
  }
}

/** @param {unknown} value */
export function isSymbolic(value) {
  return value instanceof Symbolic;
}

/** @type {(value: any) => any} A plain value, unless its variable has not been drawn. */
export function resolved(value) {
  if (!(value instanceof Symbolic)) return value;
  const { state } = value.variable;
  if ("value" in state) return /** @type {Term | Conditional} */ (value).at(state.value);
  value.variable.requireOwner("delay");
  return value;
}

// Variables

/** @param {unknown} dist Without a blocker. */
export function mayDelay(dist) {
  const law = resolved(dist);
  if (law instanceof Conditional) return law.pair === PAIRS.Gaussian;
  const isPrior = [ClosedBeta, Gamma, Gaussian, SeqDirichlet].some((Prior) => law instanceof Prior);
  return isPrior && isInModel();
}

/** @param {unknown} dist One that `mayDelay`. */
export function newDelayed(dist) {
  const law = resolved(dist);
  if (!(law instanceof Conditional)) return new Term(new Latent(law), 1, 0);
  const { variable, scale, offset } = law.term;
  return new Term(new Latent({ parent: variable, scale, offset, sd: law.other }), 1, 0);
}

/**
 * Its distribution, given all that has been observed and drawn. Turning the links on the way makes it the root.
 * @param {Variable} variable Not drawn.
 * @returns {Distribution}
 */
export function marginalOf(variable) {
  let { state } = variable;
  if (state instanceof Distribution) return state;
  /** @type {[Variable, Link][]} */
  const path = [];
  for (let child = variable; "parent" in state; child = state.parent, state = child.state) {
    path.push([child, state]);
  }
  let law = /** @type {Gaussian} */ (state);
  if ("value" in state) {
    const { scale, offset, sd } = /** @type {[Variable, Link]} */ (path.pop())[1];
    law = new Gaussian(scale * state.value + offset, sd);
  }
  for (const [child, link] of path.reverse()) {
    const { marginal, gain, spread } = reversed(law, link, link.sd);
    link.parent.state = { parent: child, scale: gain, offset: law.mu - gain * marginal.mu, sd: spread };
    law = marginal;
  }
  variable.state = law;
  return law;
}

/** @type {(variable: Variable, value: unknown) => void} With a value from its marginal. */
export function settle(variable, value) {
  variable.state = { value };
}

/** @param {unknown} value Something needs it as it is. */
export function blockerOfValue(value) {
  return resolved(value) instanceof Symbolic ? /** @type {Symbolic} */ (value).variable : undefined;
}

// Arithmetic

/** @type {Record<string, (a: number, b: number) => number>} */
const OPERATORS = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b, "/": (a, b) => a / b };

/**
 * The result, if it needs no value of a variable that an operand depends on. Otherwise the program computes it.
 * @param {string} operator
 * @param {unknown} left
 * @param {unknown} right
 */
export function affine(operator, left, right) {
  const a = resolved(left);
  const b = resolved(right);
  if (!(a instanceof Term || b instanceof Term)) return undefined;
  const { variable } = a instanceof Term ? a : b;
  const first = typeof a === "number" ? new Term(variable, 0, a) : a;
  const second = typeof b === "number" ? new Term(variable, 0, b) : b;
  if (first.variable !== variable || second.variable !== variable) return undefined;
  const apply = OPERATORS[operator];
  let scale = Number.NaN;
  if (operator === "+" || operator === "-") scale = apply(first.scale, second.scale);
  else if (typeof b === "number") scale = apply(a.scale, b);
  else if (typeof a === "number" && operator === "*") scale = a * b.scale;
  const offset = apply(first.offset, second.offset);
  if (!Number.isFinite(scale) || !Number.isFinite(offset)) return undefined;
  return scale === 0 ? offset : new Term(variable, scale, offset);
}

/** @type {(operator: string, left: unknown, right: unknown) => Variable | undefined} The left may then stay. */
export function blockerOfPair(operator, left, right) {
  return affine(operator, left, right) === undefined ? blockerOfValue(right) : undefined;
}

// Distributions

/** @type {(family: string, parameter: unknown, other: unknown) => Distribution | Conditional} */
export function conditional(family, parameter, other) {
  const pair = PAIRS[family];
  return parameter instanceof Term ? new Conditional(pair, parameter, other) : pair.make(parameter, other);
}

/** @param {unknown} dist It is about to be drawn from or observed. */
export function blockerOfLaw(dist) {
  const law = resolved(dist);
  if (!(law instanceof Conditional) || law.pair.suits(marginalOf(law.variable), law.term)) return undefined;
  return law.variable;
}

/** @type {(dist: unknown) => Distribution} With its parameter integrated out. It has no blocker. */
export function predictiveOf(dist) {
  const law = resolved(dist);
  return law instanceof Conditional
    ? law.pair.predictive(marginalOf(law.variable), law.term, law.other)
    : law;
}

/** @type {(dist: unknown, value: unknown) => void} Takes in that the distribution gave this value. */
export function learn(dist, value) {
  const law = resolved(dist);
  if (!(law instanceof Conditional)) return;
  law.variable.state = law.pair.posterior(marginalOf(law.variable), value, law.term, law.other);
}

/** @type {(dist: unknown, value: unknown) => number} The log weight to add. */
export function observeDelayed(dist, value) {
  const score = predictiveOf(dist).score(value);
  if (score > -Infinity) learn(dist, value);
  return score;
}
