import { Collector, REPORT_MASK } from "../samples.js";
import { Metropolis } from "./metropolis.js";

/** @import { Model } from "../../machine/trampoline.js" */
/** @import { KernelOptions } from "./metropolis.js" */
/** @import { Samples } from "../samples.js" */
/** @import { Trace } from "./trace.js" */

/**
 * @typedef {object} ChainOptions
 * @property {number} samples
 * @property {number} burn The steps before the first sample.
 * @property {number} stride The steps between samples.
 * @property {boolean} scored Whether to give each sample's log joint density.
 * @property {(trace: Trace, iteration: number, accepted: number) => void} [onStep]
 */

/** @extends {Metropolis<Samples>} */
export class Mcmc extends Metropolis {
  /**
   * @param {Model} model
   * @param {KernelOptions & ChainOptions} options
   */
  constructor(model, options) {
    super(model, options);
    this.options = options;
    this.collector = new Collector();
  }

  solve() {
    const { samples, burn, stride, scored, onStep } = this.options;
    const steps = burn + (samples - 1) * stride;
    let trace = this.initialTrace();
    for (let step = 0, next = burn; ; step++) {
      if (step === next) {
        const score = scored ? trace.score() : undefined;
        if (this.collector.wants(score)) this.collector.add(trace.outcome(), score);
        next += stride;
      }
      if (step === steps) break;
      if ((step & REPORT_MASK) === 0) this.report(step, steps);
      trace = this.step(trace);
      onStep?.(trace, step, this.accepted);
    }
    const acceptanceRate = this.accepted / Math.max(steps, samples);
    return { ...this.collector.samples(), acceptanceRate };
  }
}
