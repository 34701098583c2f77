// What this folder adds to a runtime.
export * from "./delay.js";
export * from "./matrices.js";
export * from "./observations.js";
export { beginTable, entryOf, fillTable, leaveTable, newPruned, resumeTable } from "./pruning.js";
export { isSwitchedOn } from "./switches.js";
