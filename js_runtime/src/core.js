// What every compiled program may use, whichever language it came from.

export * from "./distributions/index.js";
export { ModelError } from "./errors.js";
export { exportModel, hostedModel, hostIn } from "./inference/hosted.js";
export { addressOf, addressOfTurn, currentAddress, enterAddress, leaveAddress } from "./machine/addresses.js";
export { append, built, link, linkCounted, linkTerm, unlink } from "./machine/builder.js";
export { callChecked, callFromNative, callToEnd, invokeChecked, markSuspending } from "./machine/calls.js";
export {
  noteChange,
  noteCompared,
  noteForeign,
  noteKeys,
  noteMembers,
  noteOutput,
} from "./machine/effects.js";
export { addWeight, checkpoint, draw, requireModel, suspendDraw, weigh } from "./machine/engine.js";
export { floats } from "./machine/floats.js";
export { frameSite } from "./machine/frames.js";
export {
  localRef,
  newCell,
  newRef,
  ownGlobals,
  readCell,
  readGlobals,
  readRef,
  writeRef,
} from "./machine/store.js";
export { mayHop, tailCall, tailDepth } from "./machine/tail-calls.js";
export { bounce, stackIsDeep } from "./machine/trampoline.js";
export { spill, unspill } from "./machine/trie.js";
export { seedRandom } from "./random/index.js";
export { markClosure, noteCall, noteMethod, noteReceiver } from "./reuse/closures.js";
export { found, isFound, keep, lookUp, newSite, noteTurn, noteWalk } from "./reuse/table.js";
export { session } from "./session.js";
