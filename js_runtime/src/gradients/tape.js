// Reverse-mode differentiation. A number that depends on a parameter travels in a box that names its place on the
// tape; any other stays a number. See the compiler's `transform/differentiate.py` for the code that calls this.
//
// A node is made by giving its edges and then its value: `edge(a, da); edge(b, db); node(value)`.

import { ModelError } from "../errors.js";
import { machine } from "../machine/engine.js";

/** @import { Engine } from "../machine/engine.js" */
/** @import { Tensor } from "../tensors/tensor.js" */

/** @returns {never} */
export function refuseToConvert() {
  throw new ModelError(
    "a value that is being differentiated reached JavaScript that has no derivative",
    "write the computation in the program's own code, or pass `ad.value(x)` if its gradient does not matter",
  );
}

/** What JavaScript would silently take for a constant, it cannot read at all. */
class Box {
  /** @returns {string} */
  [Symbol.toPrimitive]() {
    return refuseToConvert();
  }

  /** Node prints the value in its place, at any depth. */
  [Symbol.for("nodejs.util.inspect.custom")]() {
    return unboxed(this);
  }

  /** So that a table compares it by identity: an equal value may have another gradient. */
  get [Symbol.toStringTag]() {
    return "Tracked";
  }
}

export class Tracked extends Box {
  /**
   * @param {number} value
   * @param {number} id
   */
  constructor(value, id) {
    super();
    this.value = value;
    this.id = id;
    this.epoch = tape.epoch;
  }

  /** @param {string} [hint] A text has no gradient to lose. An array that holds this asks for one. */
  [Symbol.toPrimitive](hint) {
    return hint === "string" ? String(this.value) : refuseToConvert();
  }

  toJSON() {
    return this.value;
  }
}

/** Its elements are the nodes from `id` on. It is no `Tensor`, so a function without a derivative refuses it. */
export class TrackedTensor extends Box {
  /**
   * @param {Tensor} value
   * @param {number} [id] By default, that of new nodes.
   */
  constructor(value, id = reserve(value.length)) {
    super();
    this.value = value;
    this.id = id;
    this.epoch = tape.epoch;
  }

  get dims() {
    return this.value.dims;
  }

  get length() {
    return this.value.length;
  }

  get rank() {
    return this.value.rank;
  }

  /** @type {Tracked[] | undefined} */
  #elements;

  /** Each is tracked, so what would take them for constants still fails. */
  get data() {
    this.#elements ??= Array.from(this.value.data, (x, i) => new Tracked(x, idOf(this) + i));
    return this.#elements;
  }

  toJSON() {
    return this.value;
  }
}

let epochs = 0;

export function emptyTape() {
  return {
    /** Tells this recording from every other. */
    epoch: 0,
    nodes: 0,
    /** For each node, the derivative of the objective. The array is replaced when it grows. */
    adjoints: new Float64Array(256),
    edges: 0,
    /** How many edges there were when the latest node was made. */
    finished: 0,
    /** For each edge, its node and then the operand's. */
    ends: new Int32Array(512),
    slopes: new Float64Array(256),
    /** @type {{edges: number, step: (adjoints: Float64Array) => void}[]} */
    steps: [],
    /** @type {Engine | null} The engine whose objective is just the sum of its weights. */
    summing: null,
  };
}

export const tape = emptyTape();

/**
 * Begins a recording, in place of the last.
 * @param {Engine | null} [summing]
 */
export function resetTape(summing = null) {
  tape.adjoints.fill(0, 0, tape.nodes);
  tape.epoch = epochs = (epochs % 0x3fffffff) + 1;
  tape.nodes = tape.edges = tape.finished = 0;
  if (tape.steps.length > 0) tape.steps = [];
  tape.summing = summing;
}

/**
 * Lets an inference make its recordings without harm to one that is under way.
 * @type {<T>(action: () => T, own?: typeof tape) => T} One that comes back often brings its `own`.
 */
export function withOwnTape(action, own = emptyTape()) {
  const outer = { ...tape };
  Object.assign(tape, own);
  try {
    return action();
  } finally {
    Object.assign(own, tape);
    Object.assign(tape, outer);
  }
}

/**
 * The first of this many new nodes.
 * @param {number} count
 */
export function reserve(count) {
  const id = tape.nodes;
  tape.nodes = id + count;
  if (id + count > tape.adjoints.length) tape.adjoints = enlarged(tape.adjoints, id + count);
  return id;
}

/** @type {<T extends Float64Array | Int32Array>(array: T, least: number) => T} */
function enlarged(array, least) {
  const larger = new /** @type {any} */ (array.constructor)(2 * least);
  larger.set(array);
  return larger;
}

/**
 * A number with respect to which to differentiate.
 * @param {number} value
 */
export function leaf(value) {
  return new Tracked(value, reserve(1));
}

/** @type {(value: any) => any} A tracked number's value. Anything else is itself. */
export function plain(value) {
  return isTracked(value) ? value.value : value;
}

/**
 * `instanceof` would walk the prototypes of every other object.
 * @param {any} value
 * @returns {value is Tracked}
 */
export function isTracked(value) {
  return typeof value === "object" && value !== null && value.constructor === Tracked;
}

/**
 * @param {unknown} value
 * @returns {value is Tracked | TrackedTensor}
 */
export function isBoxed(value) {
  return value instanceof Box;
}

/** @type {(value: any) => any} `plain`, for tensors too. */
export function unboxed(value) {
  return isBoxed(value) ? value.value : value;
}

/** @param {Tracked | TrackedTensor} box */
export function idOf(box) {
  if (box.epoch !== tape.epoch) refuseStale();
  return box.id;
}

function refuseStale() {
  throw new ModelError(
    "this uses a differentiated value from another execution, or from an enclosing inference",
    "do not `cache` what depends on a parameter across executions; `mem` keeps it within one",
  );
}

/** @type {(id: number, operand: number, slope: number) => void} All a node's edges come before its uses. */
export function connect(id, operand, slope) {
  const at = tape.edges++;
  if (at === tape.slopes.length) {
    tape.slopes = enlarged(tape.slopes, at);
    tape.ends = enlarged(tape.ends, 2 * at);
  }
  tape.ends[2 * at] = id;
  tape.ends[2 * at + 1] = operand;
  tape.slopes[at] = slope;
  tape.finished = tape.edges;
}

/** @type {(operand: unknown, slope: number) => void} Of the node that is about to be made. */
export function edge(operand, slope) {
  if (isTracked(operand)) edgeTo(idOf(operand), slope);
}

/** @type {(operand: any, index: number, slope: number) => void} `edge`, to an element of a collection. */
export function edgeAt(operand, index, slope) {
  if (operand instanceof TrackedTensor) edgeTo(idOf(operand) + index, slope);
  else if (Array.isArray(operand)) edge(operand[index], slope);
  else if (operand?.elements) edge(operand.elements()[index], slope);
}

/** @type {(id: number, slope: number) => void} */
function edgeTo(id, slope) {
  const { finished } = tape;
  connect(tape.nodes, id, slope);
  tape.finished = finished;
}

/** @type {(value: any) => any} Tracked if some operand was, and if it is a number: `+` may give text. */
export function node(value) {
  if (tape.edges === tape.finished) return value;
  if (typeof value !== "number") {
    tape.edges = tape.finished;
    return value;
  }
  tape.finished = tape.edges;
  return new Tracked(value, reserve(1));
}

/**
 * For an operation on tensors: `step` adds to its operands' adjoints, given its result's.
 * @param {(adjoints: Float64Array) => void} step
 */
export function onBackward(step) {
  tape.steps.push({ edges: tape.edges, step });
}

/** @type {(operand: unknown, slope: number) => void} Gives the derivative of a weight that is about to be added. */
export function seed(operand, slope) {
  if (!isTracked(operand)) return;
  if (machine.engine === tape.summing) tape.adjoints[idOf(operand)] += slope;
  else seedEngine(idOf(operand), slope);
}

/**
 * An engine that can take a differentiated weight has a method `addSlope`.
 * @type {(id: number, slope: number) => void}
 */
function seedEngine(id, slope) {
  const engine = /** @type {any} */ (machine.engine);
  if (engine.addSlope === undefined) refuseInnerSampler();
  engine.addSlope(id, slope);
}

/** @returns {never} */
export function refuseInnerSampler() {
  throw new ModelError(
    "this inner inference depends on a value that is being differentiated, and only enumeration has a gradient",
  );
}

/**
 * The chain rule. What does not move, or does not matter, passes nothing on however steep the other step is:
 * `Math.sqrt(rate * t)` where `t` is 0, or `Math.exp(alpha * score)` where the score is -Infinity.
 * @type {(outer: number, inner: number) => number}
 */
export function chained(outer, inner) {
  return outer === 0 || inner === 0 ? 0 : outer * inner;
}

/** Completes the adjoints, given those of the objective's terms. */
export function backward() {
  const { adjoints, steps } = tape;
  let end = tape.edges;
  for (let i = steps.length - 1; i >= 0; i--) {
    sweep(steps[i].edges, end);
    end = steps[i].edges;
    steps[i].step(adjoints);
  }
  sweep(0, end);
}

/** @type {(start: number, end: number) => void} */
function sweep(start, end) {
  const { adjoints, ends, slopes } = tape;
  for (let at = end - 1; at >= start; at--) {
    adjoints[ends[2 * at + 1]] += chained(adjoints[ends[2 * at]], slopes[at]);
  }
}
