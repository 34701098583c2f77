import { describe } from "../distributions/parameters.js";
import { ModelError, NumericError } from "../errors.js";
import { isMatrix, isVector, Tensor, tabulate } from "./tensor.js";

/**
 * @param {string} operation
 * @param {Tensor} matrix
 */
function shapeOf(operation, matrix) {
  if (!isMatrix(matrix)) throw new ModelError(`\`${operation}\` needs a matrix, but got ${describe(matrix)}`);
  return matrix.dims;
}

/**
 * @param {string} operation
 * @param {Tensor} matrix
 */
function sideOf(operation, matrix) {
  const [rows, columns] = shapeOf(operation, matrix);
  if (rows !== columns)
    throw new ModelError(`\`${operation}\` needs a square matrix, but got ${describe(matrix)}`);
  return rows;
}

/** @param {number} n */
export function identity(n) {
  return tabulate([n, n], (i) => (i % (n + 1) === 0 ? 1 : 0));
}

/** @param {Tensor} matrix */
export function transpose(matrix) {
  const [rows, columns] = shapeOf("transpose", matrix);
  return tabulate([columns, rows], (i) => matrix.data[(i % rows) * columns + Math.floor(i / rows)]);
}

/**
 * The square matrix with a vector on its diagonal.
 * @param {Tensor} vector
 */
export function diagonal(vector) {
  if (!isVector(vector)) throw new ModelError(`\`diagonal\` needs a vector, but got ${describe(vector)}`);
  const n = vector.length;
  return tabulate([n, n], (i) => (i % (n + 1) === 0 ? vector.data[i / (n + 1)] : 0));
}

/**
 * The lower triangle.
 * @param {Tensor} matrix
 */
export function tril(matrix) {
  const n = sideOf("tril", matrix);
  return tabulate([n, n], (i) => (i % n <= Math.floor(i / n) ? matrix.data[i] : 0));
}

/**
 * @param {Tensor} left
 * @param {Tensor} right
 */
export function dot(left, right) {
  const [rows, inner] = shapeOf("dot", left);
  const [height, columns] = shapeOf("dot", right);
  if (inner !== height) {
    throw new ModelError(
      `cannot multiply ${describe(left)} by ${describe(right)}`,
      "the first needs as many columns as the second has rows; `T.transpose` turns a vector into a row",
    );
  }
  const product = new Tensor([rows, columns]);
  const a = left.data;
  const b = right.data;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < inner; k++) sum += a[i * inner + k] * b[k * columns + j];
      product.data[i * columns + j] = sum;
    }
  }
  return product;
}

/**
 * Gauss-Jordan elimination with partial pivoting. Reduces `a` to the identity, applies the same steps to `b`,
 * and finds the determinant on the way. It stops at a pivot of 0.
 * @param {number} n
 * @param {Float64Array} a
 * @param {Float64Array | null} b
 */
function eliminate(n, a, b) {
  const both = b === null ? [a] : [a, b];
  let determinant = 1;
  for (let column = 0; column < n; column++) {
    let best = column;
    for (let row = column + 1; row < n; row++) {
      if (Math.abs(a[row * n + column]) > Math.abs(a[best * n + column])) best = row;
    }
    const pivot = a[best * n + column];
    if (pivot === 0) return { determinant: 0, singular: true };
    determinant *= best === column ? pivot : -pivot;
    for (const m of both) {
      for (let j = 0; j < n; j++) {
        const scaled = m[best * n + j] / pivot;
        m[best * n + j] = m[column * n + j];
        m[column * n + j] = scaled;
      }
    }
    for (let row = 0; row < n; row++) {
      const factor = a[row * n + column];
      if (row === column || factor === 0) continue;
      for (const m of both) for (let j = 0; j < n; j++) m[row * n + j] -= factor * m[column * n + j];
    }
  }
  return { determinant, singular: false };
}

/** @param {Tensor} matrix */
export function determinant(matrix) {
  return eliminate(sideOf("determinant", matrix), matrix.data.slice(), null).determinant;
}

/** @param {Tensor} matrix */
export function inverse(matrix) {
  const n = sideOf("inverse", matrix);
  const result = identity(n);
  if (eliminate(n, matrix.data.slice(), result.data).singular) {
    throw new NumericError("this matrix is singular, so it has no inverse");
  }
  return result;
}

/**
 * The lower triangular L with L L' = `matrix`, of which only the lower triangle is read. If the matrix is
 * not positive definite, the diagonal has an entry that is 0 or NaN.
 * @param {Tensor} matrix
 */
export function cholesky(matrix) {
  const n = sideOf("cholesky", matrix);
  const factor = new Tensor([n, n]);
  const l = factor.data;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix.data[i * n + j];
      for (let k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      l[i * n + j] = i === j ? Math.sqrt(rest) : rest / l[j * n + j];
    }
  }
  return factor;
}
