// Rules for stepping against a gradient. Each is given its options, and then each step's slots and size.

/** @import { Slot } from "./parameters.js" */
/** @typedef {(slots: Slot[], size: number, step: number) => void} Update */

/** Keeps a division by the root of a mean square finite. */
const EPSILON = 1e-8;

/**
 * Divides each slope by the root of a sum of its squares.
 * @type {(kept: number, added: number) => Update}
 */
function normalising(kept, added) {
  return (slots, size) => {
    for (const { parameter, slopes, second } of slots) {
      const values = parameter.own();
      for (let i = 0; i < values.length; i++) {
        second[i] = kept * second[i] + added * slopes[i] * slopes[i];
        values[i] -= (size * slopes[i]) / (Math.sqrt(second[i]) + EPSILON);
      }
    }
  };
}

/** @type {(options: Record<string, number>) => Update} */
function momentum({ mu }) {
  return (slots, size) => {
    for (const { parameter, slopes, first } of slots) {
      const values = parameter.own();
      for (let i = 0; i < values.length; i++) {
        first[i] = mu * first[i] - size * slopes[i];
        values[i] += first[i];
      }
    }
  };
}

/** @type {(options: Record<string, number>) => Update} Kingma and Ba, 2015. */
function adam({ decayRate1, decayRate2 }) {
  return (slots, size, step) => {
    const unbiased = (size * Math.sqrt(1 - decayRate2 ** (step + 1))) / (1 - decayRate1 ** (step + 1));
    for (const { parameter, slopes, first, second } of slots) {
      const values = parameter.own();
      for (let i = 0; i < values.length; i++) {
        first[i] = decayRate1 * first[i] + (1 - decayRate1) * slopes[i];
        second[i] = decayRate2 * second[i] + (1 - decayRate2) * slopes[i] * slopes[i];
        values[i] -= (unbiased * first[i]) / (Math.sqrt(second[i]) + EPSILON);
      }
    }
  };
}

const SGD = { defaults: { stepSize: 0.1, stepSizeDecay: 1, mu: 0 }, make: momentum };

/** @type {Record<string, {defaults: Record<string, number>, make: (options: Record<string, number>) => Update}>} */
export const OPTIMISERS = {
  sgd: SGD,
  gd: SGD,
  adagrad: { defaults: { stepSize: 0.1 }, make: () => normalising(1, 1) },
  rmsprop: {
    defaults: { stepSize: 0.1, decayRate: 0.9 },
    make: ({ decayRate }) => normalising(decayRate, 1 - decayRate),
  },
  adam: { defaults: { stepSize: 0.001, decayRate1: 0.9, decayRate2: 0.999 }, make: adam },
};

/** @type {(slots: Slot[], strength: number) => void} Adds the gradient of `strength / 2` times each square. */
export function decayWeights(slots, strength) {
  for (const { parameter, slopes } of slots) {
    const values = parameter.value.data;
    for (let i = 0; i < slopes.length; i++) slopes[i] += strength * values[i];
  }
}

/** @param {Slot[]} slots */
export function normOf(slots) {
  let total = 0;
  for (const { slopes } of slots) for (let i = 0; i < slopes.length; i++) total += slopes[i] * slopes[i];
  return Math.sqrt(total);
}

/** @type {(slots: Slot[], factor: number) => void} */
export function rescale(slots, factor) {
  for (const { slopes } of slots) for (let i = 0; i < slopes.length; i++) slopes[i] *= factor;
}
