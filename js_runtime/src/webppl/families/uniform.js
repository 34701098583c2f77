// WebPPL's Uniform, whose bounds may come in the wrong order.

import { ContinuousDistribution } from "../../distributions/distribution.js";
import * as ordered from "../../distributions/uniform.js";
import { ModelError } from "../../errors.js";
import { Metropolis } from "../../inference/chains/metropolis.js";
import { ParticleEngine } from "../../inference/particles/propagation.js";
import { machine, weight } from "../../machine/engine.js";
import { session } from "../../session.js";

const PROBLEM = "a Uniform's lower bound is above its upper bound";
const WARNING = `${PROBLEM}, so every value is impossible; yet \`forward\` and \`rejection\` draw between the two`;

/** As in WebPPL, it draws between its bounds and yet gives every value a density of zero. */
export class ReversedUniform extends ContinuousDistribution {
  /**
   * @param {number} a
   * @param {number} b
   */
  constructor(a, b) {
    super();
    this.a = a;
    this.b = b;
  }

  sample() {
    session.warn(WARNING);
    if (machine.engine instanceof Metropolis || machine.engine instanceof ParticleEngine) {
      // An error ends an impossible execution. In a drift kernel, which belongs to none, it is reported.
      weight[0] = -Infinity;
      throw new ModelError(PROBLEM);
    }
    return ordered.drawUniform(this.b, this.a);
  }

  score() {
    session.warn(WARNING);
    return -Infinity;
  }
}

/** @type {(a: number, b: number) => boolean} */
function isReversed(a, b) {
  return a > b && Number.isFinite(a) && Number.isFinite(b);
}

/**
 * Compiled code calls this with `new`.
 * @param {number} a
 * @param {number} b
 */
export function Uniform(a, b) {
  return isReversed(a, b) ? new ReversedUniform(a, b) : new ordered.Uniform(a, b);
}

/** @type {(a: number, b: number) => number} */
export function drawUniform(a, b) {
  return isReversed(a, b) ? new ReversedUniform(a, b).sample() : ordered.drawUniform(a, b);
}

/** @type {(value: unknown, a: number, b: number) => number} */
export function scoreUniform(value, a, b) {
  return isReversed(a, b) ? new ReversedUniform(a, b).score() : ordered.scoreUniform(value, a, b);
}
