// What the sampling methods return, and what they share in getting there.

import { logSumExp } from "../distributions/special.js";
import { ModelError } from "../errors.js";
import { session } from "../session.js";

/**
 * @typedef {object} Samples
 * @property {any[]} values None if every execution had weight zero.
 * @property {ArrayLike<number>} [logWeights] Unnormalised; left out if they are equal.
 * @property {number[]} [scores] The log joint density of each execution, where the method traced its draws.
 * @property {number} [logZ]
 * @property {number} [acceptanceRate]
 * @property {number} [perStep] How many samples each iteration of a chain gave, if not one.
 * @property {Record<string, unknown[]>} [stats] What the sampler says of each sample.
 */

/** Where a method puts each sample as it takes it. This one keeps them all. */
export class Collector {
  constructor() {
    /** @type {any[]} */
    this.values = [];
    /** @type {number[]} */
    this.scores = [];
  }

  /**
   * Whether `add` would make any use of a sample, whose value may be costly to work out.
   * @param {number} [_score]
   */
  wants(_score) {
    return true;
  }

  /**
   * @param {unknown} value
   * @param {number} [score] Given for every sample or for none.
   */
  add(value, score) {
    this.values.push(value);
    if (score !== undefined) this.scores.push(score);
  }

  /** @returns {Samples} */
  samples() {
    return { values: this.values, scores: this.scores.length > 0 ? this.scores : undefined };
  }
}

/** Loops report their progress when their counter has none of these bits. */
export const REPORT_MASK = 255;

/**
 * @param {ArrayLike<number>} logWeights
 * @param {number} count Executions that are missing from the weights count as zero.
 */
export function logMeanExp(logWeights, count) {
  return logSumExp(logWeights) - Math.log(count);
}

/**
 * Throws once a search for an execution of non-zero weight has gone on too long.
 * @param {string} method
 * @param {number} failures In a row.
 * @param {number} [limit]
 */
export function checkTries(method, failures, limit = session.maxTries) {
  if (failures < limit) return;
  throw new ModelError(
    `${method} gave up after ${failures} executions in a row had weight zero`,
    "the conditions may be impossible; if they are only unlikely, raise `--max-tries`",
  );
}

/** A method found that it cannot handle a model. Unlike other errors, another method may yet succeed. */
export class Unsuitable extends ModelError {
  /**
   * @param {object} engine
   * @param {string} message
   * @param {string} [hint]
   */
  constructor(engine, message, hint) {
    super(message, hint);
    this.engine = engine;
  }
}
