// The No-U-Turn sampler as a chain on traces. An iteration is one trajectory, and then steps on the discrete draws.

import { Gaussian } from "../../distributions/gaussian.js";
import { ModelError, NumericError } from "../../errors.js";
import { session } from "../../session.js";
import { Mcmc } from "../chains/mcmc.js";
import { IMPOSSIBLE } from "../chains/metropolis.js";
import { discretePositions, discreteSweep, walkFrom } from "./discrete.js";
import { Axes } from "./layout.js";
import { Mover } from "./moves.js";
import { isImproper, startingTrace } from "./start.js";
import { Statistics } from "./statistics.js";
import { NoUTurn } from "./trajectory.js";
import { METRICS, WarmUp } from "./warm-up.js";

/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Trace } from "../chains/trace.js" */
/** @import { Slot } from "./layout.js" */

export const NUTS_DEFAULTS = { burn: 1000, targetAcceptance: 0.8, maxDepth: 10, metric: "auto" };

/** A tree of this depth has a billion points. */
const DEEPEST = 30;

const DISCRETE_BREAKDOWN =
  "some value of a discrete draw gave a parameter out of range or a NaN weight, and NUTS took it to be impossible";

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
    this.mover.predicts = true;
    this.warmUp = new WarmUp(tuning.burn, tuning);
    this.statistics = new Statistics();
    this.numbering = new Axes();
    /** @type {{slots: Slot[], axes: number[], hasDiscrete: boolean} | null} */
    this.layout = null;
    /** Whether a trajectory after warm-up has met an impossible point, beyond which more may be possible. */
    this.wasBlocked = false;
    /** If above 0, an MH step moves a whole number by at most this much. */
    this.stride = 0;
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
      const hasDiscrete = !mover.predicts && discretePositions(trace, 0).length > 0;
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

    if (!(warmUp.isOver || hasDiscrete || mover.predicts || onStep)) mover.skipTo(end);
    else if (end.logDensity > -Infinity && (end !== start || density.isRandom || mover.predicts || !isWarm)) {
      trace = mover.traceAt(end);
    }
    // The last step may start at a continuous draw, and so cross where a discrete one has to change with it.
    // It may also leap an impossible region, which no trajectory does.
    if (hasDiscrete) trace = discreteSweep(this, trace);
    if (hasDiscrete || this.wasBlocked) trace = super.step(trace);
    this.wasBlocked ||= isWarm && trajectory.wasBlocked;
    if (axes.length > 0) this.accepted = accepted + trajectory.acceptance;
    else this.accepted = Math.min(this.accepted, accepted + 1);
    return trace;
  }

  /** @type {Mcmc["change"]} A proposal whose arithmetic breaks down is rejected, as a trajectory's is. */
  change(trace, position) {
    try {
      return super.change(trace, position);
    } catch (thrown) {
      const rejection = this.rejectionFor(thrown);
      if (!this.changed?.dist.isContinuous) session.warn(DISCRETE_BREAKDOWN);
      return rejection;
    }
  }

  /** @type {Mcmc["redraw"]} */
  redraw(trace, chance) {
    try {
      return super.redraw(trace, chance);
    } catch (thrown) {
      return this.rejectionFor(thrown);
    }
  }

  /** @type {(thrown: unknown) => typeof IMPOSSIBLE} */
  rejectionFor(thrown) {
    if (!(thrown instanceof NumericError)) throw thrown;
    this.replay.length = 0;
    return IMPOSSIBLE;
  }

  /** @type {Mcmc["proposalAt"]} */
  proposalAt(choice, from) {
    if (this.stride > 0 && Number.isSafeInteger(from)) return walkFrom(Number(from), this.stride);
    const proposal = super.proposalAt(choice, from);
    return isImproper(proposal) ? new Gaussian(Number(from), 1) : proposal;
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
