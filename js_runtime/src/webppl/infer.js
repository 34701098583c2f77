// `Infer` and its relatives, as compiled WebPPL programs call them.

import { ModelError } from "../errors.js";
import { Forward } from "../inference/independent/forward.js";
import { RejuvenatingFilter } from "../inference/particles/rejuvenation.js";
import { Engine, machine } from "../machine/engine.js";
import { Query } from "../machine/query.js";
import { session } from "../session.js";
import { DEFAULTS, needsGradients, oneOf, settingsFor } from "./infer-options.js";
import { anneal, METHODS, variant } from "./methods.js";

export { guideIsWanted, insideGuide, runGuide } from "../inference/proposals.js";

/** @import { Distribution } from "../distributions/distribution.js" */
/** @import { Frame } from "../machine/trampoline.js" */
/** @import { Entries, Settings } from "./methods.js" */

export const query = new Query();

// WebPPL moves on from a method after some seconds. Counting work instead keeps the output fixed by the seed.
// Each budget is somewhat more than WebPPL gets through in its time.
const SAMPLES = 1000;
const TRY_ENUMERATION = {
  ...DEFAULTS.enumerate,
  throwOnError: false,
  maxEnumTreeSize: 200_000,
  hopeful: true,
  maxDraws: 2e6,
};
/** Leaves room for a projection that makes a few draws of its own. */
const WORK_PER_OUTCOME = 100;
const TRY_REJECTION = { ...DEFAULTS.rejection, throwOnError: false, samples: SAMPLES, workPerSample: 10_000 };
const TRY_FILTER = { ...DEFAULTS.SMC, throwOnError: false, particles: SAMPLES, unscored: true };
const LAST_RESORT = { ...DEFAULTS.MCMC, samples: SAMPLES };

/** @type {Set<string>} */
const noted = new Set();

/**
 * @param {Settings | undefined} options
 * @param {Entries} entries
 */
export function infer(options, entries) {
  if (options !== undefined && (typeof options !== "object" || options === null)) {
    throw new ModelError("the options of an inference method must be an object");
  }
  const method = options?.method || "defaultInfer";
  if (method === "optimize" && !session.settings.hasParameters) throw needsGradients("the method `optimize`");
  if (method !== "enumerate" && !Object.hasOwn(DEFAULTS, method))
    oneOf("method", method, Object.keys(DEFAULTS));
  const settings = options === undefined ? DEFAULTS[method] : settingsFor(method, options);
  return method === "defaultInfer"
    ? inferSomehow(entries, settings.outcomes)
    : METHODS[method](entries, settings);
}

/**
 * WebPPL's default: the first of enumeration, rejection, SMC and MCMC that suits the model.
 * @param {Entries} entries
 * @param {number} outcomes Of a distribution that `marginalize` must go through, however many they are.
 */
function inferSomehow(entries, outcomes) {
  let result = METHODS.enumerate(entries, outcomes === 0 ? TRY_ENUMERATION : tryEnumerating(outcomes));
  if (!(result instanceof Error)) return result;
  announce("enumerate", "rejection", result.message);
  result = METHODS.rejection(entries, TRY_REJECTION);
  if (!(result instanceof Error)) return result;
  const filters = new Probe(variant(entries.general)).run();
  if (filters) {
    announce("rejection", "SMC", result.message);
    result = METHODS.SMC(entries, TRY_FILTER);
    if (!(result instanceof Error)) return result;
  }
  announce(filters ? "SMC" : "rejection", "MCMC", result.message);
  return METHODS.MCMC(entries, LAST_RESORT);
}

/** @param {number} outcomes */
function tryEnumerating(outcomes) {
  const { maxEnumTreeSize, maxDraws } = TRY_ENUMERATION;
  const more = outcomes * WORK_PER_OUTCOME;
  return { ...TRY_ENUMERATION, maxEnumTreeSize: maxEnumTreeSize + more, maxDraws: maxDraws + more };
}

/**
 * @param {string} abandoned
 * @param {string} method
 * @param {string} reason Why the method before it did not do.
 */
function announce(abandoned, method, reason) {
  // Scripts that skip WebPPL's lines count on two of them, every time.
  if (session.asWebppl) session.note(`${reason}...quit ${abandoned}\nUsing "${method}"`);
  else if (!noted.has(method)) session.note(`Using "${method}": ${reason}`);
  noted.add(method);
}

/**
 * Runs a model once, to see whether it draws after it weighs. Only then can a filter beat rejection.
 * @extends {Engine<boolean>}
 */
class Probe extends Engine {
  /** @param {import("../machine/trampoline.js").Model} model */
  constructor(model) {
    super(model, true);
    this.weighed = false;
    this.interleaves = false;
  }

  solve() {
    for (let tries = 0; tries < SAMPLES && !this.interleaves; tries++) {
      this.weighed = false;
      if (this.launch() !== undefined) break;
    }
    return this.interleaves;
  }

  /** @param {Distribution} dist */
  draw(dist) {
    this.interleaves ||= this.weighed;
    return dist.sample();
  }

  /** @param {Frame} k */
  checkpoint(k) {
    this.weighed = true;
    return k.resume();
  }
}

/** @type {(options: Settings | undefined, entries: Entries) => number} */
export function inferAis(options, entries) {
  return anneal(entries, settingsFor("AIS", options ?? {}));
}

/** @type {(options: {guide: boolean} | undefined, entries: Entries) => unknown} */
export function runForward(options, entries) {
  const model = variant(entries.forward ?? entries.trace, entries);
  return new Forward(model, { count: 1, fromGuides: Boolean(options?.guide), scored: false }).run().values[0];
}

export function setProposalBoundary() {
  if (machine.engine instanceof RejuvenatingFilter) machine.engine.fixDraws();
}
