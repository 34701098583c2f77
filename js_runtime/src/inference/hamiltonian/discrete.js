// Metropolis-Hastings steps that start only at discrete draws. They may make continuous ones come and go.

import { UniformDiscrete } from "../../distributions/uniform-discrete.js";
import { randomBelow, uniform } from "../../random/index.js";
import { warily } from "../chains/doubts.js";
import { DRAFTED } from "../chains/metropolis.js";
import { Reader } from "../chains/spans.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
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

/** With no more values than this, the prior proposes each often enough. */
const FEW_VALUES = 8;
/** The steps of a walk on an infinite support are at most this long. */
const LONGEST_STRIDE = 256;

/**
 * At each in turn. A step leaves the draws before its own alone, so the way back starts at the same position.
 * A number with many values also takes a step of a walk, at a random scale: its prior would seldom propose a good one.
 * @type {(engine: Metropolis<unknown> & {stride: number}, trace: Trace) => Trace}
 */
export function discreteSweep(engine, trace) {
  const reader = new Reader(trace.draws);
  for (let i = 0; i < trace.size; i++) {
    reader.open(trace.draws);
    const { dist } = reader.at(i);
    if (dist.isContinuous) continue;
    const step = () => warily(engine, trace, (sound) => engine.decide(sound, engine.change(sound, i), false));
    trace = step();
    const size = dist.supportSize();
    if (size > 0 && size <= FEW_VALUES) continue;
    engine.stride = Math.floor((size > 0 ? size / 2 : LONGEST_STRIDE) ** uniform());
    trace = step();
    engine.stride = 0;
  }
  return trace;
}

/** @type {(from: number, stride: number) => Distribution} */
export function walkFrom(from, stride) {
  return new UniformDiscrete(from - stride, from + stride);
}
