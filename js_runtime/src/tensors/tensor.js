import { describe } from "../distributions/parameters.js";
import { ModelError } from "../errors.js";

/** @param {number[]} dims */
function sizeOf(dims) {
  if (!Array.isArray(dims)) {
    throw new ModelError(
      `a tensor's shape must be an array, but it is ${describe(dims)}`,
      "a vector's is [n, 1]",
    );
  }
  let size = 1;
  for (const dim of dims) {
    if (!(Number.isInteger(dim) && dim >= 0)) {
      throw new ModelError(`a tensor's shape must hold whole numbers, but it holds ${describe(dim)}`);
    }
    size *= dim;
  }
  return size;
}

/** A dense array of doubles in row-major order. A vector has the shape [n, 1]. */
export class Tensor {
  /**
   * @param {number[]} dims
   * @param {Float64Array} [data] Shared, not copied. Zeros by default.
   */
  constructor(dims, data) {
    this.dims = dims;
    this.length = sizeOf(dims);
    this.data = data ?? new Float64Array(this.length);
    if (this.data.length !== this.length) {
      throw new ModelError(`${this.data.length} numbers do not fill a tensor of shape [${dims.join(", ")}]`);
    }
  }

  /** See `reuse/states.js`. */
  asState() {
    return this;
  }

  get rank() {
    return this.dims.length;
  }

  /** @param {number[]} coordinates */
  get(coordinates) {
    return this.data[offsetOf(this.dims, coordinates)];
  }

  /**
   * @param {number[]} coordinates
   * @param {number} value
   */
  set(coordinates, value) {
    this.data[offsetOf(this.dims, coordinates)] = value;
  }

  /** @param {number[]} dims */
  reshape(dims) {
    this.dims = new Tensor(dims, this.data).dims;
    return this;
  }

  /** @param {number} value */
  fill(value) {
    this.data.fill(value);
    return this;
  }

  zero() {
    return this.fill(0);
  }

  clone() {
    return new Tensor(this.dims, this.data.slice());
  }

  /** @param {Tensor} other */
  copy(other, offset = 0) {
    this.data.set(other.data, offset);
    return this;
  }

  /** @param {ArrayLike<number>} numbers */
  fromFlatArray(numbers) {
    this.data.set(numbers);
    return this;
  }

  /** @param {any[]} nested */
  fromArray(nested) {
    return this.fromFlatArray(nested.flat(this.rank));
  }

  toFlatArray() {
    const numbers = [];
    for (let i = 0; i < this.length; i++) numbers.push(this.data[i]);
    return numbers;
  }

  toArray() {
    let next = 0;
    /** @type {(axis: number) => any} */
    const nest = (axis) =>
      axis === this.rank ? this.data[next++] : Array.from({ length: this.dims[axis] }, () => nest(axis + 1));
    return nest(0);
  }

  toString() {
    return this.data.join(",");
  }
}

// Programs print tensors under this name, whatever the bundler calls the class.
Object.defineProperty(Tensor, "name", { value: "Tensor" });

/**
 * @param {number[]} dims
 * @param {number[]} coordinates
 */
function offsetOf(dims, coordinates) {
  return dims.reduce((offset, dim, axis) => offset * dim + coordinates[axis], 0);
}

/**
 * @param {unknown} value
 * @returns {value is Tensor}
 */
export function isTensor(value) {
  return value instanceof Tensor;
}

/**
 * @param {unknown} value
 * @returns {value is Tensor}
 */
export function isMatrix(value) {
  return value instanceof Tensor && value.dims.length === 2;
}

/**
 * @param {unknown} value
 * @returns {value is Tensor & {dims: [number, 1]}}
 */
export function isVector(value) {
  return isMatrix(value) && value.dims[1] === 1;
}

/**
 * @param {unknown} value
 * @param {number[]} dims
 * @returns {value is Tensor}
 */
export function hasShape(value, dims) {
  return (
    isTensor(value) && value.dims.length === dims.length && value.dims.every((dim, i) => dim === dims[i])
  );
}

/** @param {ArrayLike<number>} numbers */
export function vectorOf(numbers) {
  const data = new Float64Array(numbers.length);
  for (let i = 0; i < data.length; i++) data[i] = numbers[i];
  return new Tensor([data.length, 1], data);
}

/**
 * @param {number[]} dims
 * @param {(index: number) => number} element
 */
export function tabulate(dims, element) {
  const tensor = new Tensor(dims);
  for (let i = 0; i < tensor.length; i++) tensor.data[i] = element(i);
  return tensor;
}
