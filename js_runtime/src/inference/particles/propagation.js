// The step that all the filters share: running one particle to its next checkpoint.

import { Engine, weight } from "../../machine/engine.js";
import { restore, snapshot } from "../../machine/store.js";
import { Done } from "../../machine/trampoline.js";
import { session } from "../../session.js";
import { drawByImportance } from "../proposals.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Snapshot } from "../../machine/store.js" */
/** @import { Frame, Model } from "../../machine/trampoline.js" */

/**
 * @typedef {object} FilterOptions
 * @property {number} particles
 * @property {number} checkpoints The kind at which to pause.
 * @property {boolean} halts
 * @property {boolean} [guided]
 * @property {boolean} [automatic] Whether a draw without a guide gets one.
 */

const MANY_PARTICLES = 20_000;

/** A particle is its frame, and so is copied by reference. Only one with state of its own needs this more. */
class WithState {
  /**
   * @param {Frame} k
   * @param {Snapshot} store
   */
  constructor(k, store) {
    this.k = k;
    this.store = store;
  }

  resume() {
    restore(this.store);
    return this.k.resume();
  }
}

/** What is left of a particle that was abandoned. */
export const DEAD = new Done(undefined);

/**
 * @template Result
 * @extends {Engine<Result>}
 */
export class ParticleEngine extends Engine {
  /**
   * @param {Model} model
   * @param {FilterOptions} options
   */
  constructor(model, { particles, checkpoints, halts, guided = false, automatic = false }) {
    super(model, halts);
    this.count = particles;
    this.checkpoints = checkpoints;
    this.usesGuides = guided;
    this.makesGuides = automatic;
    if (particles >= MANY_PARTICLES) session.expectLongRun();
  }

  get guided() {
    return this.usesGuides;
  }

  /**
   * The caller puts the particle's log weight in the register, and reads the new one there.
   * @param {Frame} particle
   * @returns {Frame}
   */
  propagate(particle) {
    const stop = this.advance(particle, undefined);
    const store = snapshot();
    if (stop === undefined) weight[0] = -Infinity;
    if (store === this.store) return stop ?? DEAD;
    restore(this.store);
    return stop === undefined ? DEAD : stop instanceof Done ? stop : new WithState(stop, store);
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, _address, options) {
    return this.usesGuides ? drawByImportance(dist, options, this.makesGuides) : dist.sample();
  }

  /**
   * @param {Frame} k
   * @param {number} kinds
   */
  checkpoint(k, kinds) {
    return kinds & this.checkpoints ? k : k.resume();
  }
}

/**
 * The values of finished particles. An abandoned one has weight zero and no value, so it shows a survivor's.
 * @param {Frame[]} particles
 */
export function valuesOf(particles) {
  const survivor = particles.find((particle) => particle !== DEAD);
  return particles.map((particle) => /** @type {Done} */ (particle === DEAD ? survivor : particle).value);
}
