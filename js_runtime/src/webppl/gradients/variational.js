// What a program with parameters may name. Loading this adds the method `optimize`, and automatic guides.

import "./automatic-guides.js";
import "./lifting.js";

export { closeBatch, enterDatum, openBatch } from "../../inference/variational/batches.js";
export { fantasise, isDreaming } from "../../inference/variational/dream.js";
export { dreamSample, optimise } from "./optimize.js";
export { param } from "./param.js";
export {
  deserializeParams,
  getParams,
  getParamsId,
  saveParameters,
  serializeParams,
  setFreshParamsId,
  setParams,
  setParamsId,
} from "./parameter-store.js";
