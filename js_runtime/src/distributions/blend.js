import { uniform } from "../random/index.js";
import { ContinuousDistribution } from "./distribution.js";
import { logAddExp } from "./special.js";

/** @import { Distribution } from "./distribution.js" */

/**
 * The drift kernel of a small shape: the prior half the time, and otherwise a walk. The prior spreads over more
 * orders of magnitude than a walk could cross, and seldom lands where much data pins the value.
 * @extends {ContinuousDistribution<any>}
 */
export class Blend extends ContinuousDistribution {
  /**
   * @param {Distribution} prior
   * @param {Distribution} walk
   */
  constructor(prior, walk) {
    super();
    this.prior = prior;
    this.walk = walk;
  }

  sample() {
    return (uniform() < 0.5 ? this.prior : this.walk).sample();
  }

  /** @param {unknown} value */
  score(value) {
    return logAddExp(this.prior.score(value), this.walk.score(value)) - Math.LN2;
  }
}
