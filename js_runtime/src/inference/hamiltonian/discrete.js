// Metropolis-Hastings steps that start only at discrete draws. They may make continuous ones come and go.

import { randomBelow } from "../../random/index.js";
import { warily } from "../chains/doubts.js";
import { DRAFTED } from "../chains/metropolis.js";
import { Reader } from "../chains/spans.js";

/** @import { Metropolis } from "../chains/metropolis.js" */
/** @import { Trace } from "../chains/trace.js" */

/** @type {(trace: Trace, fixed: number) => number[]} */
export function discretePositions(trace, fixed) {
  const reader = new Reader(trace.draws);
  const positions = [];
  for (let i = fixed; i < trace.size; i++) if (!reader.at(i).dist.isContinuous) positions.push(i);
  return positions;
}

/** @type {(engine: Metropolis<unknown>, trace: Trace, fixed: number) => Trace} At one of them, picked evenly. */
export function discreteStep(engine, trace, fixed) {
  return warily(engine, trace, (sound) => stepAtAny(engine, sound, fixed));
}

/** @type {typeof discreteStep} */
function stepAtAny(engine, trace, fixed) {
  const positions = discretePositions(trace, fixed);
  if (positions.length === 0) return trace;
  const proposal = engine.change(trace, positions[randomBelow(positions.length)]);
  if (proposal === DRAFTED) {
    engine.logRatio += Math.log(positions.length / discretePositions(engine.draft.spliced(), fixed).length);
  }
  return engine.decide(trace, proposal, false);
}

/**
 * At each in turn. A step leaves the draws before its own alone, so the way back starts at the same position.
 * @type {(engine: Metropolis<unknown>, trace: Trace) => Trace}
 */
export function discreteSweep(engine, trace) {
  const reader = new Reader(trace.draws);
  for (let i = 0; i < trace.size; i++) {
    reader.open(trace.draws);
    if (reader.at(i).dist.isContinuous) continue;
    trace = warily(engine, trace, (sound) => engine.decide(sound, engine.change(sound, i), false));
  }
  return trace;
}
