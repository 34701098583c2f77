import { logSumExp } from "../../distributions/special.js";
import { accepts } from "../acceptance.js";
import { checkTries } from "../samples.js";
import { BootstrapFilter } from "./bootstrap.js";

/** @import { Model } from "../../machine/trampoline.js" */
/** @import { FilterOptions } from "./propagation.js" */

/** Particle-independent Metropolis-Hastings: each proposal is a whole filter, accepted by its estimate of Z. */
export class Pimh extends BootstrapFilter {
  /**
   * @param {Model} model
   * @param {FilterOptions & {threshold: number, iterations: number}} options
   */
  constructor(model, options) {
    super(model, options);
    this.iterations = options.iterations;
  }

  /** @returns {any} */
  solve() {
    const { count, iterations } = this;
    let current = this.sweep(false);
    for (let failures = 1; current.logZ === -Infinity; failures++) {
      checkTries("PIMH", failures);
      current = this.sweep(false);
    }
    const values = [];
    const logWeights = [];
    let accepted = 0;
    for (let iteration = 0; iteration < iterations; iteration++) {
      this.report(iteration, iterations);
      const proposal = iteration === 0 ? current : this.sweep(false);
      if (proposal !== current && accepts(proposal.logZ - current.logZ)) {
        current = proposal;
        accepted++;
      }
      const logTotal = current.logWeights ? logSumExp(current.logWeights) : Math.log(count);
      for (let i = 0; i < count; i++) {
        values.push(current.values[i]);
        logWeights.push((current.logWeights?.[i] ?? 0) - logTotal);
      }
    }
    return { values, logWeights, acceptanceRate: accepted / iterations, perStep: count };
  }
}
