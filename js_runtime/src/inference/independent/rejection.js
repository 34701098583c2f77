import { Engine, floor, weight } from "../../machine/engine.js";
import { Done } from "../../machine/trampoline.js";
import { standardExponential } from "../../random/index.js";
import { session } from "../../session.js";
import { Collector, checkTries, REPORT_MASK, Unsuitable } from "../samples.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { Frame, Model } from "../../machine/trampoline.js" */
/** @import { Samples } from "../samples.js" */

/** Rejection expects to fail often, so it may fail this many times more than `session.maxTries`. */
const PATIENCE = 100;

/**
 * @typedef {object} RejectionOptions
 * @property {number} count
 * @property {number} maxScore An upper bound on the log weight.
 * @property {boolean} incremental Whether weights only fall, so that an execution can be rejected part-way.
 * @property {number} workPerSample How many executions, draws and weights a sample may cost on average.
 */

/** @extends {Engine<Samples>} */
export class Rejection extends Engine {
  /**
   * @param {Model} model
   * @param {RejectionOptions} options
   */
  constructor(model, options) {
    super(model, true);
    this.options = options;
    this.threshold = 0;
    this.work = 0;
    this.collector = new Collector();
  }

  solve() {
    const { count, maxScore, incremental, workPerSample } = this.options;
    if (incremental) floor[0] = Infinity;
    for (let tries = 0, failures = 0, taken = 0; taken < count; tries++) {
      if ((tries & REPORT_MASK) === 0) {
        this.report(taken, count);
        if (tries + this.work > workPerSample * count)
          throw new Unsuitable(this, "too few executions are accepted");
      }
      const threshold = maxScore - standardExponential();
      if (incremental) this.threshold = threshold;
      const stop = this.launch();
      if (stop instanceof Done && weight[0] > threshold) {
        if (weight[0] > maxScore) throw this.boundExceeded();
        this.collector.add(stop.value);
        taken++;
        failures = 0;
      } else {
        checkTries("rejection sampling", ++failures, PATIENCE * session.maxTries);
      }
    }
    return this.collector.samples();
  }

  boundExceeded() {
    const message = `an execution's score, ${weight[0]}, exceeds the upper bound of rejection sampling`;
    return new Unsuitable(this, message, "raise `maxScore`");
  }

  /** @param {Distribution} dist */
  draw(dist) {
    this.work++;
    return dist.sample();
  }

  /** @param {Frame} k */
  checkpoint(k) {
    this.work++;
    return k.resume();
  }

  /** @param {number} amount */
  sink(amount) {
    if (!this.options.incremental) return true;
    if (amount > 0) throw new Unsuitable(this, "incremental rejection needs every score to be at most 0");
    return weight[0] <= this.threshold;
  }
}
