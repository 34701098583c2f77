// WebPPL's `T`, `ad` and `numeric`, and the tensor constructors. Without gradients, they work on plain values.

import { describe } from "../distributions/parameters.js";
import { HALF_LOG_TWO_PI, LOG_PI, logAddExp, logGamma, logSumExp } from "../distributions/special.js";
import { ModelError } from "../errors.js";
import * as tensors from "../tensors/index.js";

export { deserialize, serialize } from "./serialize.js";

/** @typedef {tensors.Tensor} TensorValue */
/** @typedef {(tensor: TensorValue, ...rest: any[]) => any} Operation */

/**
 * @param {string} name
 * @param {unknown} value
 */
function tensorFor(name, value) {
  if (tensors.isTensor(value)) return value;
  const hint = Array.isArray(value) ? "`Vector` makes a tensor of an array" : undefined;
  throw new ModelError(`\`${name}\` needs a tensor, but got ${describe(value)}`, hint);
}

/**
 * @param {string} name
 * @param {any} numbers
 */
function flatTensor(name, numbers) {
  if (!Array.isArray(numbers) && !(numbers instanceof Float64Array)) {
    throw new ModelError(`\`${name}\` needs an array of numbers, but got ${describe(numbers)}`);
  }
  const data = new Float64Array(numbers.length);
  for (let i = 0; i < data.length; i++) {
    const x = numbers[i];
    data[i] = x;
    // Booleans and numerals convert, as they do in WebPPL; anything else would silently become NaN.
    if (typeof x !== "number" && Number.isNaN(data[i])) {
      throw new ModelError(`\`${name}\` needs numbers, but element ${i} is ${describe(x)}`);
    }
  }
  return data;
}

/**
 * Variadic functions also take their operands as one array.
 * @param {any[]} operands
 * @returns {any[]}
 */
function spread(operands) {
  return operands.length === 1 && Array.isArray(operands[0]) ? operands[0] : operands;
}

/** @param {Float64Array} data */
function row(data) {
  return new tensors.Tensor([data.length], data);
}

/**
 * @param {string} name
 * @param {unknown[]} parts
 */
function joined(name, parts) {
  const pieces = parts.map((part) => tensorFor(name, part).data);
  const data = new Float64Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    data.set(piece, offset);
    offset += piece.length;
  }
  return data;
}

/**
 * @param {TensorValue} tensor
 * @param {number} start
 * @param {number} end
 */
function range(tensor, start, end) {
  if (!(start >= 0 && start <= end && end <= tensor.length)) {
    throw new ModelError(
      `the range from ${start} to ${end} is outside a tensor of ${tensor.length} elements`,
    );
  }
  return row(tensor.data.slice(start, end));
}

/** @type {Record<string, any>} */
export const T = {
  fromScalars: (/** @type {any[]} */ ...numbers) => row(flatTensor("T.fromScalars", spread(numbers))),
  concat: (/** @type {any[]} */ ...parts) => row(joined("T.concat", spread(parts))),
  get: (/** @type {unknown} */ tensor, /** @type {number} */ index) => tensorFor("T.get", tensor).data[index],
};

/**
 * @param {string} name
 * @param {Operation} operation
 */
function defineFunction(name, operation) {
  const label = `T.${name}`;
  T[name] = (/** @type {unknown} */ tensor, /** @type {any} */ a, /** @type {any} */ b) =>
    operation(tensorFor(label, tensor), a, b);
}

/**
 * @param {string} name
 * @param {Operation} operation
 */
function defineMethod(name, operation) {
  /** @this {TensorValue} @param {unknown} operand */
  function method(operand) {
    return operation(this, operand);
  }
  Object.defineProperty(tensors.Tensor.prototype, name, { value: method, writable: true });
}

/**
 * Defines `T.add(x, y)`, `x.add(y)`, and `x.addeq(y)`, which overwrites `x`.
 * @param {string} name
 * @param {Operation} operation
 */
function defineElementwise(name, operation) {
  defineFunction(name, operation);
  defineMethod(name, operation);
  defineMethod(`${name}eq`, (tensor, operand) => tensor.copy(operation(tensor, operand)));
}

for (const [name, operation] of Object.entries(tensors.UNARY)) {
  defineElementwise(name, (tensor) => tensors.mapElements(tensor, operation));
}
for (const [name, operation] of Object.entries(tensors.BINARY)) {
  defineElementwise(name, (tensor, other) => tensors.combineElements(tensor, other, operation));
}
for (const [name, operation] of Object.entries({
  sumreduce: tensors.sumreduce,
  minreduce: tensors.minreduce,
  maxreduce: tensors.maxreduce,
  allreduce: tensors.allreduce,
  anyreduce: tensors.anyreduce,
  softmax: tensors.softmax,
  transpose: tensors.transpose,
  diagonal: tensors.diagonal,
  tril: tensors.tril,
  dot: tensors.dot,
  inverse: tensors.inverse,
  determinant: tensors.determinant,
  cholesky: tensors.cholesky,
})) {
  defineFunction(name, operation);
  defineMethod(name, operation);
}
defineFunction("toScalars", (tensor) => tensor.toFlatArray());
defineFunction("reshape", (tensor, dims) => new tensors.Tensor(dims, tensor.data));
defineFunction("range", range);
defineFunction("split", (tensor, /** @type {number[]} */ lengths) => {
  let end = 0;
  return lengths.map((length) => {
    end += length;
    return range(tensor, end - length, end);
  });
});

/** @param {number[]} numbers */
export function Vector(numbers) {
  const data = flatTensor("Vector", numbers);
  return new tensors.Tensor([data.length, 1], data);
}

/** @param {number[][]} rows */
export function Matrix(rows) {
  if (!Array.isArray(rows) || !rows.every((line) => Array.isArray(line) && line.length === rows[0].length)) {
    throw new ModelError("`Matrix` needs an array of rows, all arrays of the same length");
  }
  return new tensors.Tensor([rows.length, rows[0]?.length ?? 0], flatTensor("Matrix", rows.flat()));
}

/**
 * @param {number[]} shape
 * @param {number[]} numbers
 */
export function Tensor(shape, numbers) {
  return new tensors.Tensor(shape, flatTensor("Tensor", numbers));
}

/** @param {number[]} shape */
export function zeros(shape) {
  return new tensors.Tensor(shape);
}

/** @param {number[]} shape */
export function ones(shape) {
  return new tensors.Tensor(shape).fill(1);
}

/** @param {number} n */
export function idMatrix(n) {
  if (!(Number.isInteger(n) && n > 0)) {
    throw new ModelError(`\`idMatrix\` needs a whole number above 0, but got ${describe(n)}`);
  }
  return tensors.identity(n);
}

/**
 * @param {number} index
 * @param {number} length
 */
export function oneHot(index, length) {
  if (!(Number.isInteger(index) && index >= 0 && index < length)) {
    throw new ModelError(`\`oneHot\` got the index ${describe(index)} for a length of ${describe(length)}`);
  }
  const vector = zeros([length, 1]);
  vector.data[index] = 1;
  return vector;
}

/** @param {unknown} tensor */
export function dims(tensor) {
  return tensorFor("dims", tensor).dims;
}

/** @param {unknown[]} parts */
export function concat(parts) {
  if (!Array.isArray(parts))
    throw new ModelError(`\`concat\` needs an array of tensors, but got ${describe(parts)}`);
  const data = joined("concat", parts);
  return new tensors.Tensor([data.length, 1], data);
}

/** @param {ArrayLike<number>} numbers */
function sum(numbers) {
  let total = 0;
  for (let i = 0; i < numbers.length; i++) total += numbers[i];
  return total;
}

export const numeric = {
  LOG_PI,
  LOG_2PI: 2 * HALF_LOG_TWO_PI,
  sum,
  _sum: sum,
  product: (/** @type {number[]} */ numbers) => numbers.reduce((a, b) => a * b, 1),
  /** @param {number} n */
  fact(n) {
    let product = 1;
    for (let i = n; i > 1 && product < Infinity; i--) product *= i;
    return product;
  },
  lnfact: (/** @type {number} */ n) => (n < 1 ? 0 : logGamma(n + 1)),
  /** The point of the simplex whose log ratios to its last entry are `x`. */
  squishToProbSimplex: (/** @type {TensorValue} */ x) => tensors.softmax(concat([x, zeros([1])])),
  logaddexp: logAddExp,
  _logsumexp: logSumExp,
};

/** @type {Record<string, (a: any, b: any) => boolean>} */
const comparisons = {
  // biome-ignore lint/suspicious/noDoubleEquals: this is the loose comparison
  eq: (a, b) => a == b,
  // biome-ignore lint/suspicious/noDoubleEquals: this is the loose comparison
  neq: (a, b) => a != b,
  peq: (a, b) => a === b,
  pneq: (a, b) => a !== b,
  gt: (a, b) => a > b,
  lt: (a, b) => a < b,
  geq: (a, b) => a >= b,
  leq: (a, b) => a <= b,
};

/** @type {Record<string, any>} */
const scalar = Object.defineProperties({}, Object.getOwnPropertyDescriptors(Math));
Object.assign(scalar, tensors.UNARY, tensors.BINARY, comparisons, {
  sum: (/** @type {any[]} */ ...numbers) => sum(spread(numbers)),
  plus: Number,
  isNaN: (/** @type {unknown} */ x) => Number.isNaN(Number(x)),
  isFinite: (/** @type {unknown} */ x) => Number.isFinite(Number(x)),
});

/** @type {Record<string, any>} */
export const ad = {
  scalar,
  tensor: T,
  value: (/** @type {unknown} */ x) => x,
  valueRec: (/** @type {unknown} */ x) => x,
  isLifted: () => false,
};

for (const name of ["lift", "params", "derivative", "newFunction", "newUnaryFunction", "newBinaryFunction"]) {
  ad[name] = () => {
    throw new ModelError(`\`ad.${name}\` is not supported`);
  };
}
