// Marsaglia and Tsang's ziggurat (2000): layers of equal area cover a decreasing density whose peak is 1. A
// point in a random layer is under the density for certain, but for the 2% that stick out past the layer above.

import { fillCandidates } from "./generator.js";

const LAYERS = 256;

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
   * @param {number} batch
   */
  constructor(shape, batch) {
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
    this.units = new Float64Array(LAYERS);
    this.limits = new Int32Array(LAYERS);
    for (let i = 0; i < LAYERS; i++) {
      this.units[i] = widths[i] / 2 ** 31;
      this.limits[i] = widths[i + 1] / this.units[i];
    }
    this.doubtful = new Int32Array(batch);
  }

  /**
   * @param {Float64Array} buffer
   * @param {() => number} uniform
   */
  fill(buffer, uniform) {
    const { shape, widths, heights, doubtful } = this;
    const count = fillCandidates(buffer, this.units, this.limits, doubtful);
    for (let i = 0; i < count; i++) {
      const slot = doubtful[i] >> 8;
      let layer = doubtful[i] & 255;
      let x = Math.abs(buffer[slot]);
      while (x >= widths[layer + 1]) {
        if (layer === 0) {
          x = shape.tail + shape.overshoot(shape.tail, uniform);
          break;
        }
        if (heights[layer] + uniform() * (heights[layer + 1] - heights[layer]) < shape.density(x)) break;
        layer = (uniform() * LAYERS) | 0;
        x = uniform() * widths[layer];
      }
      buffer[slot] = Math.sign(buffer[slot]) * x;
    }
  }
}

/**
 * Makes a function that fills a buffer with draws of either sign. The tables are built on its first call.
 * @param {Shape} shape
 * @returns {(buffer: Float64Array, uniform: () => number) => void}
 */
function filler(shape) {
  /** @type {Ziggurat | undefined} */
  let ziggurat;
  return (buffer, uniform) => {
    ziggurat ??= new Ziggurat(shape, buffer.length);
    ziggurat.fill(buffer, uniform);
  };
}

export const fillExponential = filler({
  tail: 7.69711747013105,
  area: 0.003949659822581557,
  density: (x) => Math.exp(-x),
  inverse: (y) => -Math.log(y),
  overshoot: (_, uniform) => -Math.log(uniform()),
});

export const fillNormal = filler({
  tail: 3.654152885361009,
  area: 0.004928673233974655,
  density: (x) => Math.exp(-0.5 * x * x),
  inverse: (y) => Math.sqrt(-2 * Math.log(y)),
  overshoot(tail, uniform) {
    for (;;) {
      const x = -Math.log(uniform()) / tail;
      if (-2 * Math.log(uniform()) >= x * x) return x;
    }
  },
});
