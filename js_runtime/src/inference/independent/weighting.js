import { Engine, weight } from "../../machine/engine.js";
import { Done } from "../../machine/trampoline.js";
import { logMeanExp, REPORT_MASK } from "../samples.js";

/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Samples } from "../samples.js" */

/**
 * Likelihood weighting: independent executions, drawn from the prior.
 * @extends {Engine<Samples>}
 */
export class Weighting extends Engine {
  /**
   * @param {Model} model
   * @param {number} count
   * @param {boolean} earlyStop Whether to abandon an execution, and list no sample, once its weight is zero.
   */
  constructor(model, count, earlyStop) {
    super(model, earlyStop);
    this.count = count;
  }

  solve() {
    const values = [];
    const logWeights = [];
    for (let i = 0; i < this.count; i++) {
      if ((i & REPORT_MASK) === 0) this.report(i, this.count);
      const stop = this.launch();
      if (!(stop instanceof Done)) continue;
      values.push(stop.value);
      logWeights.push(weight[0]);
    }
    return { values, logWeights, logZ: logMeanExp(logWeights, this.count) };
  }
}
