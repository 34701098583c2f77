// The evidence upper bound, E[log p − log q] under the posterior. It fits the guide to example executions.

import { ModelError } from "../../errors.js";
import { drawIndices } from "./batches.js";
import { Estimator, requiredGuide, rewardScore } from "./estimator.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Descent } from "./estimator.js" */

/**
 * @typedef {object} Example
 * @property {number} score
 * @property {() => (dist: Distribution, address: number) => unknown} replay For one execution, each draw's value.
 */

export class Eubo extends Estimator {
  /**
   * @param {Model} model
   * @param {Descent} descent
   * @param {{examples: Example[], batchSize: number}} options
   */
  constructor(model, descent, options) {
    super(model, descent);
    this.options = options;
    /** @type {ReturnType<Example["replay"]>} */
    this.valueFor = () => undefined;
    this.logq = 0;
  }

  estimate() {
    const { examples, batchSize } = this.options;
    const { length } = examples;
    const batch = batchSize === length ? examples : drawIndices(batchSize, length).map((i) => examples[i]);
    let total = 0;
    for (const example of batch) {
      this.valueFor = example.replay();
      this.logq = 0;
      this.gradient.beginExecution(null);
      this.launch();
      this.gradient.endExecution(1 / batchSize);
      total += example.score - this.logq;
    }
    return total / batchSize;
  }

  /** @type {(dist: Distribution, address: number, options?: DrawOptions) => unknown} */
  draw(dist, address, options) {
    const value = this.valueFor(dist, address);
    this.logq += rewardGuide(requiredGuide(dist, options), value);
    return value;
  }
}

/** @type {(guide: Distribution, value: unknown) => number} Raises the guide's score of a value, and gives it. */
export function rewardGuide(guide, value) {
  const logq = rewardScore(guide, value, 1);
  if (logq === -Infinity) throw new ModelError("the guide cannot draw a value that the model drew here");
  return logq;
}
