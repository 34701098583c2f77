// The built-in functions on matrices. None changes its operands.

import { ModelError } from "../../errors.js";
import { combineElements, mapElements } from "../../tensors/elementwise.js";
import { exponential } from "../../tensors/exponential.js";
import { dot, transpose } from "../../tensors/linear-algebra.js";
import { hasShape, Tensor } from "../../tensors/tensor.js";
import { seqArray, seqOf } from "../rope.js";

/** @import { Seq } from "../rope.js" */

/** @param {{dims: number[]}} matrix */
function sized({ dims }) {
  return `a matrix of ${dims[0]} by ${dims[1]}`;
}

/** @type {(shape: Seq<number>, values: Seq<number>) => Tensor} */
export function matrixCreate(shape, values) {
  const dims = seqArray(shape);
  if (dims.length !== 2 || dims[0] < 0 || dims[1] < 0) {
    throw new ModelError(`a matrix's shape is [rows, columns], not [${dims.join(", ")}]`);
  }
  if (values.length !== dims[0] * dims[1]) {
    throw new ModelError(`${sized({ dims })} has ${dims[0] * dims[1]} entries, not ${values.length}`);
  }
  return new Tensor(dims, new Float64Array(seqArray(values)));
}

/** @type {(matrix: Tensor, row: number, column: number) => number} */
export function matrixEntry(matrix, row, column) {
  const { dims } = matrix;
  if (!(row >= 0 && row < dims[0] && column >= 0 && column < dims[1])) refuseIndex(matrix, row, column);
  return matrix.data[row * dims[1] + column];
}

/** @type {(matrix: Tensor, row: number, column: number) => never} */
function refuseIndex(matrix, row, column) {
  throw new ModelError(`index [${row}, ${column}] is outside ${sized(matrix)}`, "indices start at 0");
}

/** @type {(matrix: Tensor, index: Seq<number>) => number} */
export function tensorGetExn(matrix, index) {
  const at = seqArray(index);
  if (at.length !== 2) throw new ModelError(`a matrix's index is [row, column], not [${at.join(", ")}]`);
  return matrixEntry(matrix, at[0], at[1]);
}

/** @param {Tensor} matrix */
export function tensorShape({ dims }) {
  return seqOf(dims);
}

/** @param {Tensor} matrix */
export function vecToSeqExn(matrix) {
  if (!matrix.dims.includes(1)) throw new ModelError(`${sized(matrix)} is neither a row nor a column`);
  return seqOf(Array.from(matrix.data));
}

/** @type {(factor: number, matrix: Tensor) => Tensor} */
export function matrixMulFloat(factor, matrix) {
  return mapElements(matrix, (entry) => factor * entry);
}

/** @type {(left: Tensor, right: Tensor) => Tensor} */
export function matrixMul(left, right) {
  if (left.dims[1] === right.dims[0]) return dot(left, right);
  const hint = "the first needs as many columns as the second has rows";
  throw new ModelError(`cannot multiply ${sized(left)} by ${sized(right)}`, hint);
}

/** @type {(operation: (a: number, b: number) => number) => (left: Tensor, right: Tensor) => Tensor} */
function entryByEntry(operation) {
  return (left, right) => {
    if (hasShape(right, left.dims)) return combineElements(left, right, operation);
    throw new ModelError(`cannot combine ${sized(left)} with ${sized(right)}, entry by entry`);
  };
}

export const matrixElemAdd = entryByEntry((a, b) => a + b);
export const matrixElemMul = entryByEntry((a, b) => a * b);
export const matrixTranspose = transpose;

/** @param {Tensor} matrix */
export function matrixExponential(matrix) {
  if (matrix.dims[0] === matrix.dims[1]) return exponential(matrix);
  throw new ModelError(`${sized(matrix)} is not square, so it has no exponential`);
}
