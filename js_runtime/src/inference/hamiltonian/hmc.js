// Hamiltonian Monte Carlo with a step size and a number of steps that the user gives, as a kernel on traces.

import { session } from "../../session.js";
import { Mcmc } from "../chains/mcmc.js";
import { discreteStep } from "./discrete.js";
import { DiagonalMetric } from "./metric.js";
import { Mover } from "./moves.js";
import { fixedTrajectory } from "./trajectory.js";

/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Kernel, Metropolis } from "../chains/metropolis.js" */

/** So many rejections in a row are no bad luck. */
const STUCK_AFTER = 100;

/**
 * @param {Metropolis<unknown>} engine
 * @param {Model} model The differentiated copy of the engine's.
 * @param {{steps: number, stepSize: number, stepsDiscrete: boolean}} options
 * @returns {Kernel}
 */
export function hmcKernel(engine, model, { steps, stepSize, stepsDiscrete }) {
  const mover = new Mover(engine, model, true);
  const { density } = mover;
  let metric = new DiagonalMetric([]);
  let rejections = 0;
  // Among particles, the discrete draws differ anyway.
  let mayFreeze = !stepsDiscrete && engine instanceof Mcmc;
  return (trace, fixed) => {
    if (mayFreeze && trace.choices().some(({ dist }) => !dist.isContinuous && dist.supportSize() !== 1)) {
      session.warn("`HMConly` never moves a discrete draw, so each keeps its first value; use `HMC` or NUTS");
    }
    mayFreeze = false;
    const start = mover.enter(trace, fixed);
    const isContinuous = start.position.length > 0;
    let end = start;
    if (isContinuous) {
      if (metric.variances.length !== start.position.length) {
        metric = new DiagonalMetric(start.position.map(() => 1));
      }
      end = density.perform(() => fixedTrajectory(density, metric, start, stepSize, steps));
      rejections = end === start ? rejections + 1 : 0;
      if (rejections === STUCK_AFTER) {
        session.warn(
          `HMC rejected ${STUCK_AFTER} trajectories in a row; use a smaller \`stepSize\`, or NUTS`,
        );
      }
    }
    if (end !== start || (density.isRandom && start.logDensity > -Infinity)) trace = mover.traceAt(end);
    const { accepted } = engine;
    if (stepsDiscrete) trace = discreteStep(engine, trace, fixed);
    if (isContinuous) engine.accepted = accepted + Number(end !== start);
    return trace;
  };
}
