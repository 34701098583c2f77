import { ALIGNED, weight } from "../../machine/engine.js";
import { Done } from "../../machine/trampoline.js";
import { uniform } from "../../random/index.js";
import { session } from "../../session.js";
import { DEAD, ParticleEngine, valuesOf } from "./propagation.js";
import { exponentiate, systematic } from "./resampling.js";

/** @import { Frame, Model } from "../../machine/trampoline.js" */
/** @import { FilterOptions } from "./propagation.js" */
/** @import { Samples } from "../samples.js" */

/** Nothing says how many checkpoints there are, so the progress shown is half-way after this many. */
const TYPICAL_STEPS = 50;
/** Weights have collapsed if they are worth fewer particles than both this share of them and this number. */
const COLLAPSED_SHARE = 0.01;
const COLLAPSED_SIZE = 100;

/**
 * The bootstrap particle filter. Finished particles take part in resampling, with their final weights.
 * @extends {ParticleEngine<Samples>}
 */
export class BootstrapFilter extends ParticleEngine {
  /**
   * @param {Model} model
   * @param {FilterOptions & {threshold: number}} options It resamples when the effective share of the
   *   particles is at most `threshold`. With `Infinity` it always does, at the end too.
   */
  constructor(model, options) {
    super(model, options);
    this.threshold = options.threshold;
    this.logWeights = new Float64Array(this.count);
    this.weights = new Float64Array(this.count);
    this.ancestors = new Int32Array(this.count);
  }

  solve() {
    return this.sweep(true);
  }

  /**
   * @param {boolean} reports Whether this sweep is all the work that there is.
   * @returns {Samples & {logZ: number}}
   */
  sweep(reports) {
    const { count, logWeights, weights, ancestors } = this;
    /** @type {Frame[]} */
    let particles = new Array(count).fill(this.start);
    let spare = particles.slice();
    let logZ = 0;
    logWeights.fill(0);
    for (let step = 0; ; step++) {
      if (reports) this.report(step, step + TYPICAL_STEPS);
      const finished = this.propagateAll(particles);
      const { total, logMean, effectiveSize } = exponentiate(logWeights, weights);
      if (total === 0) return { values: [], logZ: -Infinity };
      if (finished && this.checkpoints === ALIGNED) warnIfUnaligned(effectiveSize, count);
      if (finished && this.threshold !== Infinity) {
        return { values: valuesOf(particles), logWeights: logWeights.slice(), logZ: logZ + logMean };
      }
      if (effectiveSize > this.threshold * count) continue;
      systematic(weights, total, ancestors, uniform);
      moveToOffspring(particles, ancestors, spare);
      [particles, spare] = [spare, particles];
      logWeights.fill(0);
      logZ += logMean;
      if (finished) return { values: valuesOf(particles), logZ };
    }
  }

  /**
   * Have all the particles finished?
   * @param {Frame[]} particles
   */
  propagateAll(particles) {
    const { logWeights } = this;
    let finished = true;
    for (let i = 0; i < particles.length; i++) {
      weight[0] = logWeights[i];
      const particle = weight[0] === -Infinity ? DEAD : this.propagate(particles[i]);
      logWeights[i] = weight[0];
      if (finished && !(particle instanceof Done)) finished = false;
      // Nothing will resume a frame of weight zero. Kept to the end of the step, it would outlive the nursery.
      particles[i] = weight[0] === -Infinity && !(particle instanceof Done) ? DEAD : particle;
    }
    return finished;
  }
}

/**
 * Only unaligned weights follow the last checkpoint, so a collapse there is for want of checkpoints.
 * @type {(effectiveSize: number, count: number) => void}
 */
function warnIfUnaligned(effectiveSize, count) {
  if (effectiveSize >= Math.min(COLLAPSED_SHARE * count, COLLAPSED_SIZE)) return;
  session.warn(
    "the weights collapsed where the aligned filter has no checkpoint, so log Z is probably too low; " +
      "`ppl2js explain` shows the unaligned weights, at which `--resample likelihood` and `SMC` do resample",
  );
}

/**
 * Clears `parents` afterwards, or the collector would keep copying frames that nothing will resume.
 * @param {(Frame | undefined)[]} parents
 * @param {Int32Array} ancestors
 * @param {(Frame | undefined)[]} offspring
 */
function moveToOffspring(parents, ancestors, offspring) {
  for (let i = 0; i < ancestors.length; i++) offspring[i] = parents[ancestors[i]];
  for (let i = 0; i < parents.length; i++) parents[i] = undefined;
}
