// The callback fields of `LightweightMCMC`, from CorePPL's curried functions and tuples to what the chain calls.

import { ModelError } from "../errors.js";
import { formatFloat } from "./numbers.js";
import { seqArray } from "./rope.js";

/** @import { Callbacks } from "../inference/chains/steered.js" */

/**
 * The compiler's `frontend/coreppl/callbacks.py` has their types.
 * @typedef {object} Fields
 * @property {number} iterations
 * @property {{_0: () => unknown, _1: Function}} [continue]
 * @property {(iteration: number) => boolean} [keepSample]
 * @property {(state: unknown) => number} [temperature]
 * @property {{_0: unknown, _1: Function}} [debug]
 * @property {Function} [resampleBehavior]
 */

/** @type {(fields: Fields) => Callbacks | null} Null if the program gives none. */
export function callbacksOf({
  iterations,
  continue: onward,
  keepSample,
  temperature,
  debug,
  resampleBehavior,
}) {
  if (!(onward || keepSample || temperature || debug || resampleBehavior)) return null;
  let debugState = debug?._0;
  return {
    iterations: onward ? undefined : iterations,
    start: onward?._0 ?? (() => iterations),
    proceeds(state, trace) {
      if (!onward) return [state - 1, state > 1];
      const weights = { priorWeight: trace.draws.summed().score, weight: trace.likelihood() };
      const verdict = onward._1(state)(weights)(trace.outcome());
      return [verdict._0, verdict._1];
    },
    keeps: keepSample ?? (() => true),
    temperature(state) {
      const power = temperature?.(state) ?? 1;
      if (power >= 0 && power < Infinity) return power;
      throw new ModelError(`\`temperature\` must give a finite number from 0 up, not ${formatFloat(power)}`);
    },
    hear(accepted, prevWeight, proposalWeight) {
      debugState = debug?._1(debugState)({ accepted, prevWeight, proposalWeight });
    },
    plan:
      resampleBehavior &&
      ((state, count) => {
        const { _0: next, _1: choice } = resampleBehavior(state)(count);
        return { state: next, keeps: seqArray(choice._0), index: choice._1 };
      }),
  };
}
