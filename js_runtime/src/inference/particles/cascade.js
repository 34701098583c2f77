import { logAddExp } from "../../distributions/special.js";
import { weight } from "../../machine/engine.js";
import { Done } from "../../machine/trampoline.js";
import { randomBelow, uniform } from "../../random/index.js";
import { logMeanExp } from "../samples.js";
import { ParticleEngine } from "./propagation.js";

/** @import { Frame, Model } from "../../machine/trampoline.js" */
/** @import { FilterOptions } from "./propagation.js" */
/** @import { Samples } from "../samples.js" */

/**
 * A particle that waits to launch its `children`. Each stands for `multiplicity` identical ones.
 * @typedef {{particle: Frame, step: number, logWeight: number, multiplicity: number, children: number}} Waiting
 */

/**
 * The particle cascade (Paige et al., 2014): a filter with no barriers. A particle branches or dies by its
 * weight against the mean of those that reached the same checkpoint before it. Running it again adds particles.
 * @extends {ParticleEngine<Samples>}
 */
export class Cascade extends ParticleEngine {
  /**
   * @param {Model} model
   * @param {FilterOptions & {bufferSize: number}} options
   */
  constructor(model, options) {
    super(model, options);
    this.bufferSize = options.bufferSize;
    this.launched = 0;
    /** @type {{arrived: number, logTotal: number, children: number}[]} For each checkpoint. */
    this.tallies = [];
    /** @type {any[]} */
    this.values = [];
    /** @type {number[]} */
    this.logWeights = [];
  }

  solve() {
    /** @type {Waiting[]} */
    const waiting = [];
    while (this.launched < this.count || waiting.length > 0) {
      const mayLaunch = this.launched < this.count && waiting.length < this.bufferSize;
      const chosen = randomBelow(waiting.length + Number(mayLaunch));
      if (chosen === waiting.length) {
        this.report(this.launched++, this.count);
        waiting.push({ particle: this.start, step: 0, logWeight: 0, multiplicity: 1, children: 1 });
      }
      const parent = waiting[chosen];
      // With no room for more particles, one child stands for all.
      const share = waiting.length >= this.bufferSize ? parent.children : 1;
      parent.children -= share;
      if (parent.children === 0) {
        waiting[chosen] = waiting[waiting.length - 1];
        waiting.pop();
      }
      const child = this.advanceChild(parent, parent.multiplicity * share);
      if (child !== null) waiting.push(child);
    }
    const logZ = logMeanExp(this.logWeights, this.launched);
    return { values: this.values.slice(), logWeights: this.logWeights.slice(), logZ };
  }

  /**
   * @param {Waiting} parent
   * @param {number} multiplicity
   * @returns {Waiting | null}
   */
  advanceChild(parent, multiplicity) {
    weight[0] = parent.logWeight;
    const particle = this.propagate(parent.particle);
    const logWeight = weight[0];
    if (particle instanceof Done && logWeight > -Infinity) {
      this.values.push(particle.value);
      this.logWeights.push(logWeight + Math.log(multiplicity));
      return null;
    }
    this.tallies[parent.step] ??= { arrived: 0, logTotal: -Infinity, children: 0 };
    const tally = this.tallies[parent.step];
    const earlier = tally.arrived;
    tally.arrived += multiplicity;
    if (logWeight === -Infinity) return null;
    tally.logTotal = logAddExp(tally.logTotal, logWeight + Math.log(multiplicity));
    const ratio = Math.exp(logWeight - tally.logTotal) * tally.arrived;
    if (ratio < 1 && uniform() >= ratio) return null;
    // Rounding up or down steers the number of particles towards the number launched.
    const round = tally.children <= Math.min(this.launched, earlier) ? Math.ceil : Math.floor;
    const children = Math.max(1, round(ratio));
    tally.children += children * multiplicity;
    const each = logWeight - Math.log(ratio < 1 ? ratio : children);
    return { particle, step: parent.step + 1, logWeight: each, multiplicity, children };
  }
}
