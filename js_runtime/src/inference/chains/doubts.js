// A proposal may rejoin the old trace where an object stands for an equal one. The trace is then in *doubt*: if the
// model comes to tell such objects apart, the frames from there on may hold the wrong one.

import { effects } from "../../machine/effects.js";
import { Done } from "../../machine/trampoline.js";
import { Bookmark } from "../../random/index.js";

/** @import { Metropolis } from "./metropolis.js" */
/** @import { Trace } from "./trace.js" */

/**
 * Goes on from a trace. If it is in doubt and the model tells more objects apart, starts over from its renewal.
 * @type {<Outcome>(engine: Metropolis<any>, trace: Trace, action: (trace: Trace) => Outcome) => Outcome}
 */
export function warily(engine, trace, action) {
  const { doubt } = trace;
  if (doubt === null) return action(trace);
  if (doubt.distinctions === effects.distinctions) {
    const { accepted } = engine;
    const bookmark = new Bookmark();
    try {
      const outcome = action(trace);
      if (doubt.distinctions === effects.distinctions) return outcome;
    } catch (thrown) {
      if (doubt.distinctions === effects.distinctions) throw thrown;
    }
    bookmark.rewind();
    engine.accepted = accepted;
    engine.replay.length = 0;
  }
  return action(renewed(engine, trace, doubt.position));
}

/**
 * The same execution, with all that follows a draw run again.
 * @type {(engine: Metropolis<any>, trace: Trace, position: number) => Trace}
 */
function renewed(engine, trace, position) {
  const { lastCheckpoint, matcher } = engine;
  engine.lastCheckpoint = trace.end.k instanceof Done ? 0 : trace.end.checkpoints;
  matcher.open(trace.draws, position + 1);
  engine.changed = matcher.old.at(position);
  engine.carrier.clear();
  // Only randomness that no trace records can make it impossible.
  const renewal = engine.runFrom(trace, position, engine.changed) ? engine.draft.spliced() : trace;
  engine.lastCheckpoint = lastCheckpoint;
  renewal.doubt = null;
  return renewal;
}
