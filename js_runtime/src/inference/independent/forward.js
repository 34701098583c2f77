import { Engine, floor, weight } from "../../machine/engine.js";
import { session } from "../../session.js";
import { guideFor } from "../proposals.js";
import { Collector, REPORT_MASK } from "../samples.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Done, Model } from "../../machine/trampoline.js" */
/** @import { Samples } from "../samples.js" */

/**
 * Samples of the prior, or of the guides. Weights count towards Z alone.
 * @extends {Engine<Samples>}
 */
export class Forward extends Engine {
  /**
   * @param {Model} model
   * @param {{count: number, fromGuides: boolean, scored: boolean}} options `scored` needs traced draws.
   */
  constructor(model, options) {
    super(model, false);
    this.options = options;
    this.score = 0;
    this.likelihood = 0;
    this.collector = new Collector();
  }

  get guided() {
    return this.options.fromGuides;
  }

  solve() {
    const { count, scored, fromGuides } = this.options;
    // The total weight is `exp(peak) * sum`.
    let peak = -Infinity;
    let sum = 0;
    floor[0] = Infinity;
    for (let i = 0; i < count; i++) {
      if ((i & REPORT_MASK) === 0 && count > 1) this.report(i, count);
      this.score = this.likelihood = 0;
      const { value } = /** @type {Done} */ (this.launch());
      const { likelihood } = this;
      if (likelihood === peak) sum++;
      else if (likelihood < peak) sum += Math.exp(likelihood - peak);
      else [peak, sum] = [likelihood, sum * Math.exp(peak - likelihood) + 1];
      this.collector.add(value, scored ? this.score : undefined);
    }
    const logZ = fromGuides ? undefined : peak + Math.log(sum / count);
    return { ...this.collector.samples(), logZ };
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, _address, options) {
    const source = (this.guided && guideFor(dist, options, true)) || dist;
    const value = source.sample();
    if (this.options.scored) this.score += source.score(value);
    return value;
  }

  /** @param {number} amount */
  sink(amount) {
    if (!this.guided) session.warn("forward sampling ignores `factor`, `condition` and `observe`");
    // Kept apart, so that a failed condition does not excuse a later error.
    this.likelihood += amount;
    weight[0] = 0;
    return false;
  }
}
