// Guides and drift kernels: functions of the program that give a distribution to propose from.

import { Distribution } from "../distributions/distribution.js";
import { ModelError } from "../errors.js";
import { addWeight, Engine, floor, machine } from "../machine/engine.js";

/** @import { DrawOptions } from "../machine/engine.js" */

/** Runs the program's code on behalf of an engine. A draw or a weight there would bias the proposal. */
class Aside extends Engine {
  /** @param {string} what */
  constructor(what) {
    super(() => undefined, false);
    this.what = what;
  }

  draw() {
    throw new ModelError(`a ${this.what} must not draw`);
  }

  /** @returns {boolean} */
  sink() {
    throw new ModelError(`a ${this.what} must not weigh or condition`);
  }
}

const IN_GUIDE = new Aside("guide");
const IN_KERNEL = new Aside("drift kernel");

export function insideGuide() {
  return machine.engine === IN_GUIDE;
}

export function guideIsWanted() {
  return machine.engine.guided;
}

/**
 * @param {Aside} aside
 * @param {(argument?: any) => unknown} code
 * @param {unknown} [argument]
 */
function runAside(aside, code, argument) {
  const { engine } = machine;
  const outerFloor = floor[0];
  machine.engine = aside;
  floor[0] = Infinity;
  try {
    return code(argument);
  } finally {
    machine.engine = engine;
    floor[0] = outerFloor;
  }
}

/** @type {(aside: Aside, code: (argument?: any) => unknown, argument?: unknown) => Distribution} */
function proposalFrom(aside, code, argument) {
  if (typeof code !== "function") throw new ModelError(`a ${aside.what} must be a function`);
  const proposal = runAside(aside, code, argument);
  if (proposal instanceof Distribution) return proposal;
  throw new ModelError(`a ${aside.what} must return a distribution`);
}

/**
 * Runs a piece of a guide for its effect on the global store, if the method uses guides.
 * @param {() => unknown} code
 */
export function runGuide(code) {
  if (guideIsWanted()) runAside(IN_GUIDE, code);
}

/**
 * Whether WebPPL, when it draws from guides alone, would make one up for this draw.
 * @param {DrawOptions | undefined} options
 */
export function needsAutomaticGuide(options) {
  return !options?.guide && !options?.noAutoGuide;
}

/** @param {() => Distribution} guide */
export function guideDistribution(guide) {
  return proposalFrom(IN_GUIDE, guide);
}

/**
 * @param {(previous: any) => Distribution} kernel
 * @param {unknown} previous
 */
export function kernelDistribution(kernel, previous) {
  return proposalFrom(IN_KERNEL, kernel, previous);
}

/** The runtime of a program with parameters replaces `make`. */
export const automaticGuides = {
  /** @type {(dist: Distribution) => Distribution} */
  make() {
    throw new ModelError(
      "this draw has no guide, and the compiler could not see that an automatic one was wanted",
      "write `guide: true` or `importance: 'autoGuide'` out in the options",
    );
  },
};

/**
 * The draw's own guide, or else one that is made up if `automatic` says so.
 * @type {(dist: Distribution, options: DrawOptions | undefined, automatic?: boolean) => Distribution | null}
 */
export function guideFor(dist, options, automatic) {
  if (options?.guide) return guideDistribution(options.guide);
  return automatic && !options?.noAutoGuide ? automaticGuides.make(dist) : null;
}

/**
 * Draws from the guide, if there is one, and corrects the weight for it.
 * @type {(dist: Distribution, options: DrawOptions | undefined, automatic?: boolean) => unknown}
 */
export function drawByImportance(dist, options, automatic) {
  const proposal = guideFor(dist, options, automatic);
  if (proposal === null) return dist.sample();
  const value = proposal.sample();
  addWeight(dist.score(value) - proposal.score(value));
  return value;
}
