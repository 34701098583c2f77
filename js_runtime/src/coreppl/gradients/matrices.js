// The functions that make matrices, for operands that may be tracked. Those that read one serve as they are.

import { PULLBACKS } from "../../gradients/pullbacks.js";
import {
  connect,
  idOf,
  isBoxed,
  isTracked,
  onBackward,
  TrackedTensor,
  unboxed,
} from "../../gradients/tape.js";
import { stripped } from "../../gradients/values.js";
import { exponential } from "../../tensors/exponential.js";
import { Tensor } from "../../tensors/tensor.js";
import * as plainly from "../phylogenetics/matrices.js";
import { seqArray } from "../rope.js";

/** @import { Pullback } from "../../gradients/pullbacks.js" */
/** @import { Seq } from "../rope.js" */

/** @type {(shape: Seq<number>, values: Seq) => Tensor | TrackedTensor} */
export function matrixCreate(shape, values) {
  const numbers = stripped(values);
  const matrix = plainly.matrixCreate(shape, numbers);
  if (numbers === values) return matrix;
  const result = new TrackedTensor(matrix);
  seqArray(values).forEach((value, i) => {
    if (isTracked(value)) connect(result.id + i, idOf(value), 1);
  });
  return result;
}

/** @type {(compute: (a: any, b: any) => Tensor, pullback: Pullback) => (a: any, b?: any) => any} */
function recorded(compute, pullback) {
  return (a, b) => {
    const y = compute(unboxed(a), unboxed(b));
    const [to, also] = [a, b].map((operand) => (isBoxed(operand) ? idOf(operand) : -1));
    if (to < 0 && also < 0) return y;
    const result = new TrackedTensor(y);
    onBackward((adjoints) => pullback(adjoints, result.id, y, to, unboxed(a), also, unboxed(b)));
    return result;
  };
}

/**
 * With G for the result's adjoints, A gets the upper right block of the exponential of [[A', G], [0, A']].
 * @type {Pullback}
 */
function throughExponential(g, at, _y, to, { data, dims: [n] }) {
  // The block is linear in G, whose size would otherwise decide how often the matrix is squared.
  const size = g.subarray(at, at + n * n).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  if (size === 0) return;
  const blocks = new Tensor([2 * n, 2 * n]);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      blocks.data[2 * n * i + j] = blocks.data[2 * n * (n + i) + n + j] = data[j * n + i];
      blocks.data[2 * n * i + n + j] = size < Infinity ? g[at + i * n + j] / size : 0;
    }
  }
  const whole = exponential(blocks).data;
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) g[to + i * n + j] += size * whole[2 * n * i + n + j];
}

const scaled = recorded((matrix, factor) => plainly.matrixMulFloat(factor, matrix), PULLBACKS.mul);

/** @type {(factor: unknown, matrix: unknown) => any} */
export const matrixMulFloat = (factor, matrix) => scaled(matrix, factor);
export const matrixMul = recorded(plainly.matrixMul, PULLBACKS.dot);
export const matrixElemAdd = recorded(plainly.matrixElemAdd, PULLBACKS.add);
export const matrixElemMul = recorded(plainly.matrixElemMul, PULLBACKS.mul);
export const matrixTranspose = recorded(plainly.matrixTranspose, PULLBACKS.transpose);
export const matrixExponential = recorded(plainly.matrixExponential, throughExponential);
