// `T`, the methods of tensors and their constructors, for operands that may be tracked. Loading this replaces
// the entries of `T`. The plain function always computes the value, and so also checks the operands.

import { ModelError } from "../../errors.js";
import { addScaled, elementwise, PULLBACKS } from "../../gradients/pullbacks.js";
import { SLOPES } from "../../gradients/scalars.js";
import {
  connect,
  idOf,
  isBoxed,
  isTracked,
  leaf,
  onBackward,
  Tracked,
  TrackedTensor,
  unboxed,
} from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import { BINARY, Tensor as PlainTensor } from "../../tensors/index.js";
import { preserved } from "../../values/index.js";
import * as plainly from "../tensor-functions.js";

export const { T } = plainly;

/** Their results are truth values, so they have no gradient. */
const TESTS = new Set("eq neq gt ge lt le isFinite isNaN allreduce anyreduce".split(" "));

/** @type {(name: string, compute: Function) => Function} */
function recorded(name, compute) {
  const pullback = PULLBACKS[name] ?? elementwise(SLOPES[name]);
  const takesTwo = name === "dot" || name in BINARY;
  return (/** @type {any} */ a, /** @type {any} */ b) => {
    const to = isBoxed(a) ? idOf(a) : -1;
    const also = takesTwo && isBoxed(b) ? idOf(b) : -1;
    if (to < 0 && also < 0) return compute(a, b);
    const first = to < 0 ? preserved(a) : a.value;
    const second = also < 0 ? preserved(b) : b.value;
    const y = compute(first, second);
    const result = typeof y === "number" ? leaf(y) : new TrackedTensor(y);
    onBackward((adjoints) => pullback(adjoints, result.id, y, to, first, also, second));
    return result;
  };
}

/**
 * A stretch of a tensor's elements needs no nodes of its own.
 * @type {(whole: unknown, part: any, start: number) => any}
 */
function partOf(whole, part, start) {
  if (!isBoxed(whole) || part === undefined) return part;
  const id = idOf(whole) + start;
  return typeof part === "number" ? new Tracked(part, id) : new TrackedTensor(part, id);
}

/**
 * A constructor, given how to find among its arguments the numbers or tensors that fill its result.
 * @type {(make: Function, partsOf: (args: any[]) => any[]) => (...args: any[]) => any}
 */
function assembling(make, partsOf) {
  return (...args) => {
    const values = stripped(args);
    const tensor = make(...values);
    if (values === args) return tensor;
    const result = new TrackedTensor(tensor);
    let next = result.id;
    for (const part of partsOf(args)) {
      const at = next;
      next += typeof part === "object" && part?.dims ? part.length : 1;
      if (isTracked(part)) connect(at, idOf(part), 1);
      else if (part instanceof TrackedTensor) {
        const to = idOf(part);
        onBackward((adjoints) => addScaled(adjoints, at, part.length, to, 1, 1));
      }
    }
    return result;
  };
}

/** @type {(rows: any[]) => any[]} Many times as quick as `flat`. */
function flattened(rows) {
  return /** @type {any[]} */ ([]).concat(...rows);
}

const original = { ...T };

/** @type {Record<string, (...args: any[]) => any>} */
const REARRANGEMENTS = {
  fromScalars: assembling(original.fromScalars, flattened),
  concat: assembling(original.concat, flattened),
  get: (t, index) => partOf(t, original.get(unboxed(t), unboxed(index)), Number(unboxed(index))),
  reshape: (t, shape) => partOf(t, original.reshape(unboxed(t), shape), 0),
  range: (t, start, end) => partOf(t, original.range(unboxed(t), start, end), Math.trunc(start)),
  toScalars: (t) =>
    original.toScalars(unboxed(t)).map((/** @type {number} */ x, /** @type {number} */ i) => partOf(t, x, i)),
  split(t, lengths) {
    let end = 0;
    return original.split(unboxed(t), lengths).map((/** @type {PlainTensor} */ part) => {
      end += part.length;
      return partOf(t, part, end - part.length);
    });
  },
};

/** @type {(Class: Function, name: string, method: (this: any, ...args: any[]) => any) => void} */
function defineMethod(Class, name, method) {
  Object.defineProperty(Class.prototype, name, { value: method, writable: true });
}

for (const [name, compute] of Object.entries(original)) {
  const operation =
    REARRANGEMENTS[name] ??
    (TESTS.has(name)
      ? (/** @type {unknown} */ a, /** @type {unknown} */ b) => compute(unboxed(a), unboxed(b))
      : recorded(name, compute));
  T[name] = operation;
  if (name in REARRANGEMENTS) continue;
  for (const Class of [PlainTensor, TrackedTensor]) {
    defineMethod(Class, name, function (operand) {
      return operation(this, operand);
    });
  }
}

/** @type {Record<string, (this: TrackedTensor, ...args: any[]) => any>} */
const READERS = {
  get(/** @type {number[]} */ coordinates) {
    return T.get(
      this,
      this.dims.reduce((offset, dim, axis) => offset * dim + coordinates[axis], 0),
    );
  },
  toFlatArray() {
    return T.toScalars(this);
  },
  toArray() {
    let next = 0;
    /** @type {(nested: any) => any} */
    const boxed = (nested) => (Array.isArray(nested) ? nested.map(boxed) : partOf(this, nested, next++));
    return boxed(this.value.toArray());
  },
  clone() {
    return this;
  },
  toString() {
    return this.value.toString();
  },
};

for (const name of Object.getOwnPropertyNames(PlainTensor.prototype)) {
  if (Object.hasOwn(TrackedTensor.prototype, name) || name === "asState") continue;
  const refuse = () => {
    throw new ModelError(
      `\`${name}\` would change a tensor that is being differentiated`,
      "the functions of `T` make a new tensor",
    );
  };
  defineMethod(TrackedTensor, name, READERS[name] ?? refuse);
}

export const Vector = assembling(plainly.Vector, ([numbers]) => numbers);
export const Matrix = assembling(plainly.Matrix, ([rows]) => flattened(rows));
export const Tensor = assembling(plainly.Tensor, ([, numbers]) => numbers);
export const concat = assembling(plainly.concat, ([parts]) => parts);

/** @param {unknown} tensor */
export function dims(tensor) {
  return plainly.dims(unboxed(tensor));
}

plainly.numeric.squishToProbSimplex = (x) => T.softmax(concat([x, plainly.zeros([1])]));
