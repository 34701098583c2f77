// The runtime of a program that uses matrices or `cancel`, or that has pruning or delayed sampling switched on.

import { inferProblem as inferWithoutSwitches } from "../index.js";
import { withSwitches } from "./switches.js";

export * from "../index.js";
export * from "./additions.js";

export const inferProblem = withSwitches(inferWithoutSwitches);
