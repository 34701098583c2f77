// The No-U-Turn sampler as a chain on traces. An iteration is one trajectory, and then steps on the discrete draws.

import { ModelError } from "../../errors.js";
import { session } from "../../session.js";
import { Mcmc } from "../chains/mcmc.js";
import { discretePositions, discreteSweep } from "./discrete.js";
import { Axes } from "./layout.js";
import { Mover } from "./moves.js";
import { startingTrace } from "./start.js";
import { Statistics } from "./statistics.js";
import { NoUTurn } from "./trajectory.js";
import { METRICS, WarmUp } from "./warm-up.js";

/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Trace } from "../chains/trace.js" */
/** @import { Slot } from "./layout.js" */

export const NUTS_DEFAULTS = { burn: 1000, targetAcceptance: 0.8, maxDepth: 10, metric: "auto" };

/** A tree of this depth has a billion points. */
const DEEPEST = 30;

export class Nuts extends Mcmc {
  /**
   * @param {Model} model
   * @param {Model} differentiated Its copy.
   * @param {ConstructorParameters<typeof Mcmc>[1]} options
   * @param {typeof NUTS_DEFAULTS} tuning Its `burn` is the warm-up, which ends before the first sample.
   */
  constructor(model, differentiated, options, tuning) {
    super(model, options);
    check(tuning);
    this.maxDepth = tuning.maxDepth;
    this.mover = new Mover(this, differentiated, false);
    this.warmUp = new WarmUp(tuning.burn, tuning);
    this.statistics = new Statistics();
    this.numbering = new Axes();
    /** @type {{slots: Slot[], axes: number[], hasDiscrete: boolean} | null} */
    this.layout = null;
  }

  solve() {
    const samples = super.solve();
    const { statistics } = this;
    for (const warning of statistics.warnings()) session.warn(warning);
    const stats = statistics.count === samples.values.length ? statistics.columns : undefined;
    return { ...samples, acceptanceRate: statistics.acceptanceRate ?? samples.acceptanceRate, stats };
  }

  initialTrace() {
    return startingTrace(this.mover);
  }

  /** @param {Trace} trace */
  step(trace) {
    const { mover, warmUp, accepted } = this;
    const { density } = mover;
    const { burn, samples, stride, onStep } = this.options;
    this.report(warmUp.done, burn + (samples - 1) * stride);
    const start = mover.enter(trace, 0);
    if (this.layout?.slots !== density.slots) {
      const hasDiscrete = discretePositions(trace, 0).length > 0;
      this.layout = { slots: density.slots, axes: this.numbering.of(density.slots), hasDiscrete };
    }
    const { axes, hasDiscrete } = this.layout;
    const metric = warmUp.metricFor(axes);
    const trajectory = new NoUTurn(density, metric, start);
    let stepSize = 0;
    if (axes.length > 0 && start.logDensity > -Infinity) {
      density.perform(() => {
        stepSize = warmUp.stepSize(density, metric, start);
        trajectory.grow(stepSize, this.maxDepth);
      });
      warmUp.learn(axes, trajectory.chosen.point, trajectory.acceptance);
    } else trajectory.diverged = axes.length > 0;
    const end = trajectory.chosen.point;
    const isWarm = warmUp.isOver;
    warmUp.advance();
    if (isWarm) this.statistics.add(trajectory, stepSize, (warmUp.done - burn) % stride === 0);

    if (!(warmUp.isOver || hasDiscrete || onStep)) mover.skipTo(end);
    else if (end.logDensity > -Infinity && (end !== start || density.isRandom || !isWarm)) {
      trace = mover.traceAt(end);
    }
    // The last step may start at a continuous draw, and so cross where a discrete one has to change with it.
    if (hasDiscrete) trace = super.step(discreteSweep(this, trace));
    if (axes.length > 0) this.accepted = accepted + trajectory.acceptance;
    else this.accepted = Math.min(this.accepted, accepted + 1);
    return trace;
  }
}

/** @param {typeof NUTS_DEFAULTS} tuning */
function check({ burn, targetAcceptance, maxDepth, metric }) {
  if (!(burn >= 0)) throw new ModelError(`\`burn\` must be at least 0, not ${burn}`);
  if (!(targetAcceptance > 0 && targetAcceptance < 1)) {
    throw new ModelError(`\`targetAcceptance\` must be between 0 and 1, not ${targetAcceptance}`);
  }
  if (!(Number.isInteger(maxDepth) && maxDepth >= 1 && maxDepth <= DEEPEST)) {
    throw new ModelError(`\`maxDepth\` must be a whole number from 1 to ${DEEPEST}, not ${maxDepth}`);
  }
  if (!METRICS.includes(metric)) {
    throw new ModelError(`there is no metric \`${metric}\``, `the choices are ${METRICS.join(", ")}`);
  }
}
