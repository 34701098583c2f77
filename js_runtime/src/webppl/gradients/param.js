// `param`: finds a parameter by its name or its call path, and makes it at its first use.

import { ModelError } from "../../errors.js";
import { insideGuide } from "../../inference/proposals.js";
import { recordingFor } from "../../inference/variational/parameters.js";
import { address, addressOfTurn, enclosingPath } from "../../machine/addresses.js";
import { Engine } from "../../machine/engine.js";
import { standardNormal } from "../../random/index.js";
import { session } from "../../session.js";
import { hasShape, tabulate } from "../../tensors/tensor.js";
import { currentSet } from "./parameter-store.js";

/** @typedef {{name?: unknown, mu?: number, sigma?: number, dims?: number[], init?: (dims: number[]) => any}} Options */

const SCALAR = [1];
/** @type {Options} */
const NONE = {};

/** The call path from the start of the model, which is the same under every method. */
export function currentPath() {
  return enclosingPath[0] === 0 ? address[0] : addressOfTurn(enclosingPath[0], address[0]);
}

/** @param {number} path */
export function nameOfPath(path) {
  return `_${path >>> 0}`;
}

export function param(options = NONE) {
  const { name, dims } = options;
  const set = currentSet();
  const known = name === undefined ? set.byPath.get(currentPath()) : set.byName.get(String(name));
  const parameter = known ?? firstUse(options);
  const shape = parameter.value.dims;
  if (dims === undefined && shape.length === 1 && shape[0] === 1) return parameter.scalar();
  if (dims === undefined || !hasShape(parameter.value, dims)) {
    throw new ModelError(
      `this asks for a parameter of shape [${dims ?? SCALAR}], but it has the shape [${shape}]`,
      "its value came from `init`, from an earlier `param` of the same name, or from a stored set",
    );
  }
  return parameter.tensor();
}

/** @param {Options} options */
function firstUse(options) {
  const set = currentSet();
  const path = currentPath();
  const name = options.name === undefined ? nameOfPath(path) : String(options.name);
  if (!insideGuide()) {
    session.warn(
      `${options.name === undefined ? "a parameter" : `the parameter \`${name}\``} is made outside a guide`,
    );
  }
  const parameter = set.byName.get(name) ?? set.add(name, initialValue(options));
  if (options.name === undefined) set.byPath.set(path, parameter);
  return parameter;
}

/** @param {Options} options */
function initialValue({ mu = 0, sigma = 0.1, dims = SCALAR, init }) {
  if (init === undefined) {
    if (!(Number.isFinite(mu) && sigma >= 0)) {
      throw new ModelError("a parameter's `mu` must be a number, and its `sigma` one that is not negative");
    }
    return tabulate(dims, () => mu + sigma * standardNormal());
  }
  if (typeof init !== "function") throw new ModelError("a parameter's `init` must be a function");
  return recordingFor(null, () => new Initialiser(() => init(dims)).run());
}

/** Lets `init` draw, unseen by the method that is running. */
class Initialiser extends Engine {
  /** @param {() => unknown} code */
  constructor(code) {
    super(() => undefined, false);
    this.code = code;
  }

  solve() {
    return this.code();
  }
}
