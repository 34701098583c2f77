// A trace as a trajectory sees it: a position for its continuous draws, and its other draws held still.

import { baseOf } from "../../gradients/densities.js";
import { sameValue } from "../../values/index.js";
import { chartOf, modelOf } from "./charts.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { Choice, End } from "../chains/trace.js" */

/**
 * @typedef {object} Slot One draw.
 * @property {number} address
 * @property {boolean} moves
 * @property {number} size How many coordinates it has.
 * @property {number[] | null} walls The bounds between which its coordinate is folded, in place of a chart.
 * @property {unknown} value
 * @property {number} index In its support, if that and not the value is held still. Otherwise -1.
 */

const LISTS_OUTCOMES = Symbol("lists outcomes");

/**
 * The program gives these families their outcomes, which may be made of continuous draws or be closures.
 * @param {{prototype: object}[]} classes
 */
export function defineListed(...classes) {
  for (const { prototype } of classes) Object.defineProperty(prototype, LISTS_OUTCOMES, { value: true });
}

/** @type {(dist: Distribution, value: unknown) => boolean} */
export function isHeldByIndex(dist, value) {
  const isLabel = typeof value === "boolean" || typeof value === "string" || Number.isInteger(value);
  return !isLabel && LISTS_OUTCOMES in baseOf(dist) && dist.supportSize() > 0;
}

/**
 * @param {Choice[]} choices
 * @param {number} fixed How many of the first are held still, whatever they are.
 * @param {(address: number) => boolean} folds Whether a draw that has walls bounces off them.
 * @param {boolean} confines Whether the bounds that a condition sets count as a draw's own.
 */
export function layOut(choices, fixed, folds, confines) {
  /** @type {number[]} */
  const position = [];
  /** @type {Slot[]} */
  const slots = choices.map(({ address, dist, value, options }, i) => {
    if (i < fixed || !dist.isContinuous) {
      return { address, moves: false, size: 0, walls: null, value, index: indexOf(dist, value) };
    }
    const model = modelOf(dist);
    const chart = chartOf(model, confines ? options : undefined);
    const walls = (folds(address) && chart.walls?.(model)) || null;
    const coordinates = walls === null ? chart.locate(dist, model, value) : [Number(value)];
    for (let j = 0; j < coordinates.length; j++) position.push(coordinates[j]);
    return { address, moves: true, size: coordinates.length, walls, value, index: -1 };
  });
  return { slots, position };
}

/**
 * How many draws come before the *predictions*: the draws from the first discrete one on, if some weight precedes
 * them and none follows. Otherwise -1.
 * @type {(choices: Choice[], end: End) => number}
 */
export function drawsBeforePredictions(choices, end) {
  const first = choices.findIndex(({ dist }) => !dist.isContinuous);
  const weighs = (/** @type {Choice | End} */ { weight }) => weight !== 0;
  const isLast = first > 0 && !weighs(end) && !choices.slice(first + 1).some(weighs);
  return isLast && choices.some(weighs) ? first : -1;
}

/** @type {(dist: Distribution, value: unknown) => number} */
function indexOf(dist, value) {
  if (!isHeldByIndex(dist, value)) return -1;
  for (let i = 0, size = dist.supportSize(); i < size; i++) if (sameValue(dist.valueAt(i), value)) return i;
  return -1;
}

/** Numbers coordinates, so that each keeps its number while discrete draws make others come and go. */
export class Axes {
  constructor() {
    /** @type {Map<number, number[]>} The numbers of the coordinates at each address. */
    this.known = new Map();
    this.count = 0;
    /** @type {number[]} */
    this.latest = [];
  }

  /**
   * The same array as last time, if it would be equal.
   * @param {Slot[]} slots
   */
  of(slots) {
    /** @type {Map<number, number>} */
    const used = new Map();
    const axes = [];
    for (const { address, size } of slots) {
      if (size === 0) continue;
      const known = this.known.get(address) ?? [];
      const first = used.get(address) ?? 0;
      while (known.length < first + size) known.push(this.count++);
      for (let i = 0; i < size; i++) axes.push(known[first + i]);
      this.known.set(address, known);
      used.set(address, first + size);
    }
    const { latest } = this;
    if (axes.length !== latest.length || axes.some((axis, i) => axis !== latest[i])) this.latest = axes;
    return this.latest;
  }
}
