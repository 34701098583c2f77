// The draw behind `categorical(ps, vs)`: a position in `vs`, which spares comparing the values with each other.

import { Discrete, drawDiscrete } from "../../distributions/discrete.js";
import { Distribution } from "../../distributions/distribution.js";
import { isCount } from "../../distributions/parameters.js";
import { rememberedLog } from "../../distributions/remembered-log.js";
import { valuesCanChange } from "../../values/copies.js";
import { sameValue } from "../../values/index.js";

/** @import { Weights } from "../../distributions/weights.js" */

/** @type {(ps: Weights, vs: unknown[]) => number} */
export const drawPosition = drawDiscrete;

/**
 * Where the value itself stands, or else an equal one; or -1.
 * @type {(vs: unknown[], value: unknown) => number}
 */
export function positionOf(vs, value) {
  const position = vs.indexOf(value);
  return position >= 0 ? position : vs.findIndex((each) => sameValue(each, value));
}

/**
 * Where to find, in a list, what stood at a position in another. What is gone is taken to have changed in place.
 * @type {(vs: unknown[], value: unknown, position: number, byPosition: boolean) => number}
 */
export function likeliestPosition(vs, value, position, byPosition) {
  if (byPosition || (!vs.includes(value) && sameValue(vs[position], value))) return position;
  const found = positionOf(vs, value);
  return found >= 0 ? found : position;
}

/** The first position of a value stands for all that hold the very same one, and has their mass. */
export class Position extends Discrete {
  /**
   * @param {Weights} ps
   * @param {unknown[]} vs
   */
  constructor(ps, vs) {
    super(ps);
    // A trace outlives the draw, and a program may sort its array after it.
    this.vs = valuesCanChange() ? vs.slice() : vs;
  }

  sample() {
    const position = super.sample();
    const first = this.vs.indexOf(this.vs[position]);
    return first >= 0 ? first : position;
  }

  /** @param {any} position */
  score(position) {
    const { vs, weights } = this;
    if (!(isCount(position) && position < vs.length)) return -Infinity;
    let mass = weights[position];
    for (let i = 0; i < vs.length; i++) {
      if (vs[i] !== vs[position] || i === position) continue;
      if (i < position) return -Infinity;
      mass += weights[i];
    }
    return rememberedLog(mass / this.total);
  }

  get isListed() {
    return true;
  }

  /** @type {(other: Position, position: number, byPosition: boolean) => number} */
  counterpart(other, position, byPosition) {
    return likeliestPosition(this.vs, other.vs[position], position, byPosition);
  }

  /** For a chain that can only keep a value as it is, as the real WebPPL's does. */
  labelled() {
    return new Labelled(this);
  }
}

/** @type {{position: number}[]} */
const PLACES = [];

/**
 * A Boolean, a string or a whole number stands for itself, so it is kept when it moves in the list. Anything else is
 * likely to be made anew in each execution, and is known by its place.
 */
class Labelled extends Distribution {
  /** @param {Position} positions */
  constructor(positions) {
    super();
    this.positions = positions;
  }

  sample() {
    return this.valueAt(this.positions.sample());
  }

  /** @param {unknown} label */
  score(label) {
    const position = this.positionOf(label);
    return position >= 0 && this.valueAt(position) === label ? this.positions.score(position) : -Infinity;
  }

  supportSize() {
    return this.positions.vs.length;
  }

  /** @param {number} position */
  valueAt(position) {
    const { vs } = this.positions;
    const value = vs[position];
    const isLabel = typeof value === "boolean" || typeof value === "string" || Number.isInteger(value);
    if (isLabel && vs.indexOf(value) === position) return value;
    PLACES[position] ??= { position };
    return PLACES[position];
  }

  /** @param {any} label */
  positionOf(label) {
    return typeof label === "object" ? label.position : this.positions.vs.indexOf(label);
  }
}
