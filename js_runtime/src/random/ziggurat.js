// Marsaglia and Tsang's ziggurat (2000): layers of equal area cover a decreasing density whose peak is 1. A
// point in a random layer is under the density for certain, but for the 0.6% that stick out past the layer above.

import { doubtful, fillCandidates, LAYERS, limits, units, variates } from "./generator.js";

/**
 * @typedef {object} Shape
 * @property {number} tail Where the base layer gives way to the tail.
 * @property {number} area Of each layer.
 * @property {(x: number) => number} density
 * @property {(y: number) => number} inverse
 * @property {(tail: number, uniform: () => number) => number} overshoot A draw from the tail, less `tail`.
 */

class Ziggurat {
  /**
   * @param {Shape} shape
   * @param {number} base Where its layers start in `units` and `limits`.
   */
  constructor(shape, base) {
    const { tail, area, density, inverse } = shape;
    // Layer i is widths[i] wide, and lies between heights[i] and heights[i + 1].
    const widths = new Float64Array(LAYERS + 1);
    const heights = new Float64Array(LAYERS + 1);
    widths[0] = area / density(tail);
    widths[1] = tail;
    heights[1] = density(tail);
    for (let i = 2; i < LAYERS; i++) {
      heights[i] = heights[i - 1] + area / widths[i - 1];
      widths[i] = inverse(heights[i]);
    }
    heights[LAYERS] = 1;
    this.shape = shape;
    this.widths = widths;
    this.heights = heights;
    this.base = base;
    for (let i = 0; i < LAYERS; i++) {
      units[base + i] = widths[i] / 2 ** 31;
      limits[base + i] = widths[i + 1] / units[base + i];
    }
  }

  /**
   * @param {number} start
   * @param {() => number} uniform
   */
  fill(start, uniform) {
    const { shape, widths, heights } = this;
    const count = fillCandidates(start, this.base);
    for (let i = 0; i < count; i++) {
      const slot = start + Math.floor(doubtful[i] / LAYERS);
      let layer = doubtful[i] % LAYERS;
      let x = Math.abs(variates[slot]);
      while (x >= widths[layer + 1]) {
        if (layer === 0) {
          x = shape.tail + shape.overshoot(shape.tail, uniform);
          break;
        }
        if (heights[layer] + uniform() * (heights[layer + 1] - heights[layer]) < shape.density(x)) break;
        layer = (uniform() * LAYERS) | 0;
        x = uniform() * widths[layer];
      }
      variates[slot] = Math.sign(variates[slot]) * x;
    }
  }
}

/**
 * Makes a function that fills a batch with draws of either sign. The tables are built on its first call.
 * @param {Shape} shape
 * @param {number} base
 * @returns {(start: number, uniform: () => number) => void}
 */
function filler(shape, base) {
  /** @type {Ziggurat | undefined} */
  let ziggurat;
  return (start, uniform) => {
    ziggurat ??= new Ziggurat(shape, base);
    ziggurat.fill(start, uniform);
  };
}

/** @type {Shape} */
const EXPONENTIAL = {
  tail: 9.256164544265543,
  area: 0.0009796789906620215,
  density: (x) => Math.exp(-x),
  inverse: (y) => -Math.log(y),
  overshoot: (_, uniform) => -Math.log(uniform()),
};

/** @type {Shape} */
const NORMAL = {
  tail: 4.038849846109504,
  area: 0.0012263246463530893,
  density: (x) => Math.exp(-0.5 * x * x),
  inverse: (y) => Math.sqrt(-2 * Math.log(y)),
  overshoot(tail, uniform) {
    for (;;) {
      const x = -Math.log(uniform()) / tail;
      if (-2 * Math.log(uniform()) >= x * x) return x;
    }
  },
};

export const fillExponential = filler(EXPONENTIAL, 0);
export const fillNormal = filler(NORMAL, LAYERS);
