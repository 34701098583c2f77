import { weight } from "../../machine/engine.js";
import { Done } from "../../machine/trampoline.js";
import { uniform } from "../../random/index.js";
import { checkTries } from "../samples.js";
import { ParticleEngine, valuesOf } from "./propagation.js";
import { exponentiate, InverseTable } from "./resampling.js";

/** @import { Frame } from "../../machine/trampoline.js" */
/** @import { Samples } from "../samples.js" */

/**
 * The alive particle filter (Kudlicka et al., 2019). At each checkpoint it draws and propagates ancestors
 * until it has one living particle more than it needs; leaving that one out makes Z unbiased. A finished
 * particle is propagated like any other, and stays as it is.
 * @extends {ParticleEngine<Samples>}
 */
export class AliveFilter extends ParticleEngine {
  solve() {
    const { count } = this;
    /** @type {Frame[]} */
    let particles = new Array(count).fill(this.start);
    const logWeights = new Float64Array(count);
    const weights = new Float64Array(count).fill(1);
    let total = count;
    let logZ = 0;
    do {
      /** @type {Frame[]} */
      const alive = [];
      const tries = this.replenish(particles, new InverseTable(weights, total), alive, logWeights);
      const summary = exponentiate(logWeights, weights);
      total = summary.total;
      logZ += summary.logMean + Math.log(count / (tries - 1));
      particles = alive;
    } while (!particles.every((particle) => particle instanceof Done));
    return { values: valuesOf(particles), logWeights, logZ };
  }

  /**
   * Fills `alive` and `logWeights`, and returns how many particles it propagated.
   * @param {Frame[]} particles
   * @param {InverseTable} ancestors
   * @param {Frame[]} alive
   * @param {Float64Array} logWeights
   */
  replenish(particles, ancestors, alive, logWeights) {
    for (let tries = 1, failures = 0; ; tries++) {
      weight[0] = 0;
      const particle = this.propagate(particles[ancestors.at(uniform())]);
      if (weight[0] === -Infinity) {
        checkTries("the alive filter", ++failures);
        continue;
      }
      if (alive.length === this.count) return tries;
      logWeights[alive.length] = weight[0];
      alive.push(particle);
      failures = 0;
    }
  }
}
