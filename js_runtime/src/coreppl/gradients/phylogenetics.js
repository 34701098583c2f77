// The runtime of a program that needs both the gradients and `phylogenetics/`.

import { withSwitches } from "../phylogenetics/switches.js";
import { inferProblem as inferWithoutSwitches } from "./index.js";

export * from "../phylogenetics/additions.js";
export * from "./index.js";
export {
  matrixCreate,
  matrixElemAdd,
  matrixElemMul,
  matrixExponential,
  matrixMul,
  matrixMulFloat,
  matrixTranspose,
} from "./matrices.js";

export const inferProblem = withSwitches(inferWithoutSwitches);
