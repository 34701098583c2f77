import { HALT } from "../../machine/engine.js";
import { Done } from "../../machine/trampoline.js";
import { uniform } from "../../random/index.js";
import { warily } from "../chains/doubts.js";
import { ByAddress } from "../chains/matching.js";
import { Metropolis } from "../chains/metropolis.js";
import { guideFor } from "../proposals.js";
import { Collector } from "../samples.js";
import { exponentiate, systematic } from "./resampling.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Trace } from "../chains/trace.js" */
/** @import { Samples } from "../samples.js" */

/** @typedef {Samples & {traces: Trace[]}} TracedSamples */
/** @typedef {{trace: Trace, fixed: number}} Particle `fixed` counts the draws that rejuvenation leaves alone. */

/**
 * @typedef {object} RejuvenationOptions
 * @property {number} particles
 * @property {number} steps Metropolis-Hastings steps for each particle, after each resampling.
 * @property {boolean} finalSteps Whether finished particles take them too, giving a sample at each.
 * @property {boolean} guided
 * @property {boolean} [automatic] Whether a draw without a guide gets one.
 * @property {boolean} keepsTraces
 * @property {boolean} retries Whether a lone particle that dies is tried again.
 */

/**
 * A particle filter whose particles are traces, and move by Metropolis-Hastings after each resampling.
 * @extends {Metropolis<TracedSamples>}
 */
export class RejuvenatingFilter extends Metropolis {
  /**
   * @param {Model} model
   * @param {RejuvenationOptions} options
   */
  constructor(model, options) {
    super(model, { matcher: new ByAddress(), halts: true });
    // No particle has run the rest of the model yet, so there is no saying what that compares.
    this.rejoiner.keepsData = true;
    this.options = options;
    this.extending = false;
    /** The log weight that guides have cost the particle being extended. */
    this.correction = 0;
    this.fixed = 0;
    this.collector = new Collector();
  }

  get guided() {
    if (!(this.extending && this.options.guided)) return false;
    // A guide may write to the store. A step runs no guides, so it must not keep what one has touched.
    this.rejoiner.noteUnrepeatable();
    return true;
  }

  solve() {
    const count = this.options.particles;
    const logWeights = new Float64Array(count);
    const weights = new Float64Array(count);
    const ancestors = new Int32Array(count);
    /** @type {Particle[]} */
    let particles = new Array(count).fill({ trace: this.unstarted, fixed: 0 });
    let logZ = 0;
    for (;;) {
      this.lastCheckpoint++;
      const extended = particles.map(({ trace, fixed }, i) =>
        warily(this, trace, (sound) => this.extend(sound, fixed, logWeights, i)),
      );
      const { total, logMean } = exponentiate(logWeights, weights);
      if (total === 0 && !this.options.retries) return { values: [], traces: [], logZ: -Infinity };
      if (total === 0) return this.collect([{ trace: this.restart(), fixed: 0 }], -Infinity);
      logZ += logMean;
      systematic(weights, total, ancestors, uniform);
      particles = Array.from(ancestors, (ancestor) => extended[ancestor]);
      if (particles.every(({ trace }) => trace.end.k instanceof Done)) return this.collect(particles, logZ);
      particles = particles.map(({ trace, fixed }) => {
        for (let step = 0; step < this.options.steps; step++) trace = this.step(trace, fixed);
        return { trace, fixed };
      });
    }
  }

  restart() {
    this.lastCheckpoint = 0;
    return this.initialTrace();
  }

  /**
   * @param {Trace} trace
   * @param {number} fixed
   * @param {Float64Array} logWeights
   * @param {number} slot Where to write the weight that the particle gained.
   * @returns {Particle}
   */
  extend(trace, fixed, logWeights, slot) {
    this.fixed = fixed;
    this.correction = 0;
    this.extending = true;
    try {
      const survives = this.runOn(trace);
      logWeights[slot] = survives ? this.gain + this.correction : -Infinity;
      return { trace: survives ? this.draft.extended() : trace, fixed: this.fixed };
    } finally {
      this.extending = false;
    }
  }

  /** Keeps rejuvenation away from the draws that this particle has made so far. */
  fixDraws() {
    if (this.extending) this.fixed = this.draft.count;
  }

  /** @type {(dist: Distribution, options: DrawOptions | undefined) => unknown} */
  fresh(dist, options) {
    const { automatic } = this.options;
    const proposal = (options?.guide || automatic) && this.guided && guideFor(dist, options, automatic);
    if (!proposal) return dist.sample();
    const value = proposal.sample();
    this.correction += dist.score(value) - proposal.score(value);
    if (this.correction === -Infinity) throw HALT;
    return value;
  }

  /**
   * @param {Particle[]} particles
   * @param {number} logZ
   */
  collect(particles, logZ) {
    const steps = this.options.finalSteps ? this.options.steps : 0;
    // Every particle has finished, so the target is now the whole posterior.
    this.lastCheckpoint = 0;
    /** @type {Trace[]} */
    const traces = [];
    const take = (/** @type {Trace} */ trace) => {
      const score = trace.score();
      if (this.collector.wants(score)) this.collector.add(trace.outcome(), score);
      if (this.options.keepsTraces) traces.push(trace);
    };
    for (let { trace } of particles) {
      if (steps === 0) take(trace);
      for (let step = 0; step < steps; step++) {
        trace = this.step(trace);
        take(trace);
      }
    }
    return { ...this.collector.samples(), traces, logZ };
  }
}
