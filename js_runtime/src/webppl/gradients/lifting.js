// Derivatives that a program takes by hand: `ad.lift`, `backprop` and `ad.derivative`.

import { describe } from "../../distributions/parameters.js";
import { ModelError } from "../../errors.js";
import { backward, idOf, isBoxed, leaf, Tracked, TrackedTensor, tape } from "../../gradients/tape.js";
import { isTensor, Tensor } from "../../tensors/tensor.js";
import { ad } from "../tensor-functions.js";

/** @param {any} value */
function lift(value) {
  if (isBoxed(value)) return value;
  if (typeof value === "number") return leaf(value);
  if (isTensor(value)) return new TrackedTensor(value);
  throw new ModelError(`\`ad.lift\` needs a number or a tensor, but got ${describe(value)}`);
}

/** Until an inference differentiates, the tape is the program's own. */
function requireOwnTape() {
  if (tape.epoch === 0) return;
  throw new ModelError("a model cannot take derivatives by hand while its method is differentiating it");
}

/** @param {Tracked | TrackedTensor} box */
function nodesOf(box) {
  requireOwnTape();
  return tape.adjoints.subarray(idOf(box), box.id + (box instanceof Tracked ? 1 : box.length));
}

/** @param {unknown} box */
function derivative(box) {
  if (!isBoxed(box)) throw new ModelError(`\`ad.derivative\` needs a lifted value, but got ${describe(box)}`);
  return box instanceof Tracked ? nodesOf(box)[0] : new Tensor(box.dims, nodesOf(box).slice());
}

/** @type {ThisType<Tracked | TrackedTensor> & object} */
const MEMBERS = {
  /** Adds the derivatives of this value, or of a tensor's sum, to those that earlier calls left. */
  backprop() {
    requireOwnTape();
    const earlier = tape.adjoints.slice(0, tape.nodes);
    tape.adjoints.fill(0);
    nodesOf(this).fill(1);
    backward();
    earlier.forEach((adjoint, id) => {
      tape.adjoints[id] += adjoint;
    });
  },
  zeroDerivatives() {
    requireOwnTape();
    tape.adjoints.fill(0);
  },
};

for (const [name, value] of Object.entries(MEMBERS)) {
  for (const { prototype } of [Tracked, TrackedTensor]) Object.defineProperty(prototype, name, { value });
}
Object.assign(ad, { lift, derivative });
