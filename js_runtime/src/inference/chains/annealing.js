import { ModelError } from "../../errors.js";
import { weight } from "../../machine/engine.js";
import { ByAddress } from "./matching.js";
import { Metropolis } from "./metropolis.js";

/** @import { Model } from "../../machine/trampoline.js" */

/**
 * Annealed importance sampling (Neal, 2001). It gives the mean of the runs' log weights, which is a
 * stochastic lower bound on log Z.
 * @extends {Metropolis<number>}
 */
export class Annealing extends Metropolis {
  /**
   * @param {Model} model
   * @param {{steps: number, samples: number}} options
   */
  constructor(model, options) {
    super(model, { matcher: new ByAddress(), halts: true });
    this.options = options;
  }

  solve() {
    const { steps, samples } = this.options;
    let total = 0;
    for (let sample = 0; sample < samples; sample++) {
      this.report(sample, samples);
      let trace = this.initialTrace();
      for (let step = 1; step <= steps; step++) {
        total += trace.likelihood() / steps;
        this.temperature = step / steps;
        trace = this.step(trace);
      }
    }
    return total / samples;
  }

  /** @returns {boolean} */
  sink() {
    // `advance` would excuse the error in an execution of weight zero.
    weight[0] = 0;
    throw new ModelError("AIS cannot anneal a hard condition", "use SMC to estimate this model's evidence");
  }
}
