import { weight } from "../../machine/engine.js";
import { Done } from "../../machine/trampoline.js";
import { uniform } from "../../random/index.js";
import { checkTries } from "../samples.js";
import { ParticleEngine, valuesOf } from "./propagation.js";
import { exponentiate, multinomial } from "./resampling.js";

/** @import { Frame, Model } from "../../machine/trampoline.js" */
/** @import { FilterOptions } from "./propagation.js" */
/** @import { Samples } from "../samples.js" */

/** @typedef {{particle: Frame, logWeight: number, before: Path | null}} Path A particle with its history. */

/**
 * Particle Gibbs (Andrieu et al., 2010): a chain of filters, each of which keeps one path from the last.
 * @extends {ParticleEngine<Samples>}
 */
export class ParticleGibbs extends ParticleEngine {
  /**
   * @param {Model} model
   * @param {FilterOptions & {sweeps: number}} options
   */
  constructor(model, options) {
    // The retained path takes a place of its own.
    super(model, { ...options, particles: options.particles + 1 });
    this.sweeps = options.sweeps;
  }

  solve() {
    let paths = this.sweep([]);
    for (let failures = 1; paths.length === 0; failures++) {
      checkTries("PMCMC", failures);
      paths = this.sweep([]);
    }
    const values = [];
    for (let sweep = 0; sweep < this.sweeps; sweep++) {
      this.report(sweep, this.sweeps);
      const retained = [];
      for (let at = paths[0]; at.before !== null; at = at.before) retained.push(at);
      paths = this.sweep(retained.reverse());
      for (const value of valuesOf(paths.map((path) => path.particle))) values.push(value);
    }
    return { values, perStep: this.count };
  }

  /**
   * Returns independent draws from the final particles, or none if they all died.
   * @param {Path[]} retained Its state at each checkpoint.
   */
  sweep(retained) {
    const { count } = this;
    const logWeights = new Float64Array(count);
    const weights = new Float64Array(count);
    const ancestors = new Int32Array(count);
    /** @type {Path[]} */
    let paths = new Array(count).fill({ particle: this.start, logWeight: 0, before: null });
    for (let step = 0; ; step++) {
      const advanced = paths.map((path, i) => {
        const kept = i === 0 && retained.length > 0;
        const last = kept ? retained[Math.min(step, retained.length - 1)] : path;
        if (kept ? step >= retained.length : last.particle instanceof Done) {
          // It finished at an earlier step, where its weight was counted.
          logWeights[i] = 0;
          return last;
        }
        const next = kept ? last : this.extend(path);
        logWeights[i] = next.logWeight;
        return next;
      });
      const { total } = exponentiate(logWeights, weights);
      if (total === 0) return [];
      multinomial(weights, total, ancestors, uniform);
      paths = Array.from(ancestors, (ancestor) => advanced[ancestor]);
      if (advanced.every((path) => path.particle instanceof Done)) return paths;
    }
  }

  /**
   * @param {Path} path
   * @returns {Path}
   */
  extend(path) {
    weight[0] = 0;
    const particle = this.propagate(path.particle);
    return { particle, logWeight: weight[0], before: path };
  }
}
