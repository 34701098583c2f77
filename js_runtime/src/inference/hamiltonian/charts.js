// A chart gives the values of a continuous family coordinates that are free of bounds, and a density over those.
//
// Any family can use the chart of its support. Gamma, Beta and Dirichlet also have their densities in closed form,
// as do the functions of a Gaussian, since much of their mass may be where the value has rounded to an end and
// only the coordinate still moves.

import { Beta } from "../../distributions/beta.js";
import { Cauchy } from "../../distributions/cauchy.js";
import { Chi2 } from "../../distributions/chi2.js";
import { HUGE, TINY } from "../../distributions/ends.js";
import { Exponential } from "../../distributions/exponential.js";
import { Gamma } from "../../distributions/gamma.js";
import { Gaussian } from "../../distributions/gaussian.js";
import { Laplace } from "../../distributions/laplace.js";
import { LogNormal } from "../../distributions/log-normal.js";
import { LogitNormal } from "../../distributions/logit-normal.js";
import { Reciprocal } from "../../distributions/reciprocal.js";
import { logGamma as plainLogGamma } from "../../distributions/special.js";
import { Uniform } from "../../distributions/uniform.js";
import { ModelError } from "../../errors.js";
import { baseOf, distributionOf, parametersOf, scoreOf } from "../../gradients/densities.js";
import { add, differentiable, exp, log, mul, SLOPES, sub } from "../../gradients/scalars.js";
import { plain, Tracked, TrackedTensor } from "../../gradients/tape.js";
import { Tensor } from "../../tensors/tensor.js";
import {
  fromSimplex,
  gaussianBeyond,
  isEnd,
  logDistance,
  toInterval,
  toPositive,
  toSimplex,
} from "./transforms.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @typedef {{value: any, logDensity: any}} Placed */

/**
 * A distribution's `model` is the one that says what its support is: itself, or a component of a mixture.
 * @typedef {object} Chart
 * @property {(model: any) => number} size
 * @property {(dist: Distribution, model: any, cursor: Cursor) => Placed} place
 * @property {(dist: Distribution, model: any, value: any) => ArrayLike<number>} locate All three are plain.
 * @property {(model: any) => any[]} [bounds] Of a number. They may be infinite, or tracked.
 * @property {(model: any) => number[] | null} [walls] The bounds, if the density is finite at them.
 */

/** Reads coordinates in turn. If it `tracks`, they are the tape's first nodes. */
export class Cursor {
  /**
   * @param {number[]} position
   * @param {boolean} tracks
   */
  constructor(position, tracks) {
    this.position = position;
    this.tracks = tracks;
    this.at = 0;
  }

  number() {
    const at = this.at++;
    return this.tracks ? new Tracked(this.position[at], at) : this.position[at];
  }

  /** @param {number[]} dims */
  tensor(dims) {
    const { at } = this;
    const tensor = new Tensor(dims);
    for (let i = 0; i < tensor.length; i++) tensor.data[i] = this.position[this.at++];
    return this.tracks ? new TrackedTensor(tensor, at) : tensor;
  }
}

const logGamma = differentiable(plainLogGamma, SLOPES.logGamma);

/** @type {(dist: Distribution, value: any) => Placed} */
export function asItIs(dist, value) {
  return { value, logDensity: scoreOf(dist, value) };
}

/** @type {Chart} */
export const LINE = {
  size: () => 1,
  place: (dist, _, cursor) => asItIs(dist, cursor.number()),
  locate: (_dist, _model, value) => [value],
  bounds: () => [-Infinity, Infinity],
};

/** @type {(dimsOf: (base: any) => number[]) => Chart} */
export function tensors(dimsOf) {
  return {
    size: (model) => dimsOf(baseOf(model)).reduce((a, b) => a * b),
    place: (dist, model, cursor) => asItIs(dist, cursor.tensor(dimsOf(baseOf(model)))),
    locate: (_dist, _model, value) => value.data,
  };
}

/** @type {Chart} */
export const POSITIVE = {
  size: () => 1,
  place(dist, _, cursor) {
    const u = cursor.number();
    const value = toPositive(u);
    if (!(baseOf(dist) instanceof Gamma)) return { value, logDensity: add(scoreOf(dist, value), u) };
    const [shape, scale] = parametersOf(dist);
    const standard = sub(u, log(scale));
    return { value, logDensity: sub(sub(mul(shape, standard), exp(standard)), logGamma(shape)) };
  },
  locate: (dist, _, value) => [logDistance(value, 0, 1, dist instanceof Gamma ? dist.shape : 1)],
  bounds: () => [0, Infinity],
  walls(model) {
    const base = baseOf(model);
    return base instanceof Gamma && base.shape < 1 ? null : [0, Infinity];
  },
};

/** @type {(boundsOf: (model: any) => any[]) => Chart} */
export function interval(boundsOf) {
  return {
    size: () => 1,
    place(dist, model, cursor) {
      const [a, b] = boundsOf(model);
      if (!(plain(a) < plain(b))) return { value: a, logDensity: -Infinity };
      const { value, logBelow, logAbove } = toInterval(cursor.number(), a, b);
      if (a === 0 && b === 1 && baseOf(dist) instanceof Beta) {
        return { value, logDensity: dirichletDensity([logBelow, logAbove], parametersOf(dist)) };
      }
      return { value, logDensity: add(add(scoreOf(dist, value), log(sub(b, a))), add(logBelow, logAbove)) };
    },
    locate(dist, model, value) {
      const [a, b] = boundsOf(model);
      const [below, above] = a === 0 && b === 1 && dist instanceof Beta ? [dist.a, dist.b] : [1, 1];
      return [logDistance(value, a, 1, below) - logDistance(value, b, -1, above)];
    },
    bounds: boundsOf,
    walls(model) {
      const base = baseOf(model);
      return base instanceof Beta && (base.a < 1 || base.b < 1) ? null : boundsOf(model).map(plain);
    },
  };
}

/**
 * @param {object} family
 * @param {(base: any) => number} family.lengthOf
 * @param {(entries: any[]) => unknown} family.pack
 * @param {(value: any) => ArrayLike<number>} family.unpack
 * @param {(dist: any) => any[]} [family.concentrationsOf] If it is a Dirichlet.
 * @returns {Chart}
 */
export function simplex({ lengthOf, pack, unpack, concentrationsOf }) {
  const size = (/** @type {Distribution} */ model) => lengthOf(baseOf(model)) - 1;
  return {
    size,
    place(dist, model, cursor) {
      const { entries, logs } = toSimplex(Array.from({ length: size(model) }, () => cursor.number()));
      const value = pack(entries);
      const alphas = dist === model ? concentrationsOf?.(dist) : undefined;
      const logDensity = alphas ? dirichletDensity(logs, alphas) : logs.reduce(add, scoreOf(dist, value));
      return { value, logDensity };
    },
    locate(dist, model, value) {
      const alphas = dist === model ? concentrationsOf?.(dist) : undefined;
      return fromSimplex(Array.from(unpack(value), (x, i) => logDistance(x, 0, 1, alphas?.[i] ?? 1)));
    },
  };
}

/** @type {(logs: any[], alphas: any[]) => any} Times the product of the entries, which is the Jacobian. */
function dirichletDensity(logs, alphas) {
  let density = logGamma(alphas.reduce(add));
  for (let i = 0; i < logs.length; i++)
    density = add(density, sub(mul(alphas[i], logs[i]), logGamma(alphas[i])));
  return density;
}

/**
 * For a function of a Gaussian, whose `mu` and `sigma` are the family's first parameters.
 * @param {Chart} general That of its support, which serves in a mixture.
 * @param {(u: any, parameters: any[]) => any} toValue
 * @param {(value: number, dist: any) => [u: number, side: 0 | 1 | -1]} back Of an end, its tail's limit and side.
 * @returns {Chart}
 */
export function ofGaussian(general, toValue, back) {
  return {
    ...general,
    place(dist, model, cursor) {
      if (dist !== model) return general.place(dist, model, cursor);
      const u = cursor.number();
      const parameters = parametersOf(dist);
      const logDensity = scoreOf(distributionOf(Gaussian, parameters[0], parameters[1]), u);
      return { value: toValue(u, parameters), logDensity };
    },
    locate(dist, model, value) {
      if (dist !== model) return general.locate(dist, model, value);
      const [u, side] = back(value, model);
      return [side === 0 ? u : gaussianBeyond(model.mu, model.sigma, u, side)];
    },
  };
}

const CHART = Symbol("chart");
const MODEL = Symbol("model");

/** @type {(chartFor: (base: any) => Chart, ...classes: {prototype: object}[]) => void} */
export function defineChart(chartFor, ...classes) {
  for (const { prototype } of classes) Object.defineProperty(prototype, CHART, { value: chartFor });
}

/** @type {(Class: {prototype: object}, componentOf: (dist: any) => Distribution) => void} */
export function defineMixture({ prototype }, componentOf) {
  Object.defineProperty(prototype, MODEL, { value: componentOf });
}

/** @type {(dist: Distribution) => Distribution} */
export function modelOf(dist) {
  const componentOf = /** @type {any} */ (baseOf(dist))[MODEL];
  return componentOf === undefined ? dist : modelOf(componentOf(dist));
}

/** @type {(model: Distribution, options?: DrawOptions) => Chart} The options may narrow its bounds. */
export function chartOf(model, options) {
  const base = /** @type {any} */ (baseOf(model));
  if (base[CHART] === undefined) {
    throw new ModelError(
      `a gradient cannot move a draw from ${base.meta?.name ?? "this distribution"}`,
      "use a method that needs no gradients",
    );
  }
  const chart = base[CHART](base);
  if (options === undefined || chart.bounds === undefined) return chart;
  const { above, below } = options;
  const [least, most] = chart.bounds(model);
  const a = isBound(above) && plain(above) > plain(least) ? above : least;
  const b = isBound(below) && plain(below) < plain(most) ? below : most;
  if (a === least && b === most) return chart;
  if (b === Infinity) return halfLine(a, 1);
  return a === -Infinity ? halfLine(b, -1) : interval(() => [a, b]);
}

/** A distance from a bound that is further out would be too coarse a number. */
const FURTHEST_BOUND = 1e6;

/** @param {unknown} bound */
function isBound(bound) {
  return typeof plain(bound) === "number" && Math.abs(plain(bound)) <= FURTHEST_BOUND;
}

/** @type {(bound: any, inward: 1 | -1) => Chart} */
function halfLine(bound, inward) {
  return {
    size: () => 1,
    place(dist, _, cursor) {
      const u = cursor.number();
      const value = add(bound, mul(inward, toPositive(u)));
      return { value, logDensity: add(scoreOf(dist, value), u) };
    },
    locate: (_dist, _model, value) => [logDistance(value, bound, inward, 1)],
  };
}

const UNIT = interval(() => [0, 1]);
/** For a family whose bounds are its last two parameters. */
export const BOUNDED = interval((model) => parametersOf(model).slice(-2));

const LOG_NORMAL = ofGaussian(
  POSITIVE,
  (u) => (plain(u) < Math.log(HUGE) ? toPositive(u) : HUGE),
  (x) => [Math.log(x), x === TINY ? -1 : x === HUGE ? 1 : 0],
);
const LOGIT_NORMAL = ofGaussian(
  BOUNDED,
  (u, [, , a, b]) => toInterval(u, a, b).value,
  (x, { a, b }) => [
    logDistance(x, a, 1, Infinity) - logDistance(x, b, -1, Infinity),
    isEnd(x, a, 1) ? -1 : isEnd(x, b, -1) ? 1 : 0,
  ],
);

defineChart(() => LOG_NORMAL, LogNormal);
defineChart(() => LOGIT_NORMAL, LogitNormal);
defineChart(() => LINE, Cauchy, Gaussian, Laplace);
defineChart(() => POSITIVE, Chi2, Exponential, Gamma);
defineChart(() => UNIT, Beta);
defineChart(() => BOUNDED, Reciprocal, Uniform);
