// The draw behind `categorical(ps, vs)`: a position in `vs`, which spares comparing the values with each other.

import { Discrete, drawDiscrete } from "../../distributions/discrete.js";
import { isCount } from "../../distributions/parameters.js";
import { rememberedLog } from "../../distributions/remembered-log.js";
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
    // Copied, since a trace outlives the draw, and a program may sort its array after it.
    this.vs = vs.slice();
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
}
