// What WebPPL's methods may not ask of a model in a `--target webppl` package. Each would get a wrong answer
// and no complaint. A `coroutine` is the object by which WebPPL runs a method.

import { ModelError } from "../errors.js";
import { needsAutomaticGuide } from "./proposals.js";

/** @import { Distribution } from "../distributions/distribution.js" */
/** @import { DrawOptions } from "../machine/engine.js" */

/** These only ever draw from the prior, and so need not see the draws. `Object` runs outside inference. */
const PRIOR_SAMPLERS = new Set(["PMCMC", "AsyncPF", "Rejection", "RunForward", "SMC", "Object"]);
const OPTIMISERS = new Set(["ELBO", "EUBO", "dreamSample", "dreamGradients"]);

/**
 * @param {any} coroutine
 * @param {boolean} showsDraws
 */
export function checkMethod(coroutine, showsDraws) {
  const { name } = coroutine.constructor;
  if (OPTIMISERS.has(name)) throw needsGradients("`optimize`");
  if (showsDraws) return;
  if (!PRIOR_SAMPLERS.has(name)) throw needsDraws("this method");
  if (coroutine.performRejuv) throw needsDraws("rejuvenation");
  if (coroutine.onlyMAP) throw needsDraws("`onlyMAP`");
  if (coroutine.saveTraces) throw needsDraws("`saveTraces`");
  if (wantsEveryGuide(coroutine)) throw needsDraws("drawing from guides alone");
  if (name === "RunForward") withholdScore(coroutine);
}

/**
 * For a draw that WebPPL is about to see.
 * @param {any} coroutine
 * @param {Distribution} dist
 * @param {DrawOptions | undefined} options
 */
export function checkDraw(coroutine, dist, options) {
  if (dist.isContinuous && (coroutine.ad || coroutine.adRequired)) throw needsGradients("HMC");
  if (wantsEveryGuide(coroutine) && needsAutomaticGuide(options)) {
    throw new ModelError(
      "WebPPL cannot make an automatic guide for a draw in a package",
      "give it a `guide`, or `noAutoGuide: true`",
    );
  }
}

/** @param {any} coroutine */
function wantsEveryGuide(coroutine) {
  return coroutine.sampleGuide === true || coroutine.importanceOpt === "autoGuide";
}

/** A score that lacks the draws, and fails as soon as it is compared or computed with. */
const WITHHELD_SCORE = {
  valueOf() {
    throw needsDraws("`onlyMAP`, or any use of a sample's score,");
  },
  toJSON: () => null,
};

/**
 * Forward sampling does not tell its coroutine of `onlyMAP`, so only the use of the score gives that away.
 * @param {any} coroutine
 */
function withholdScore(coroutine) {
  if (coroutine.withholdsScore) return;
  const { k } = coroutine;
  coroutine.withholdsScore = true;
  /** @type {(s: unknown, result: object) => unknown} */
  coroutine.k = (s, result) => k(s, { ...result, score: WITHHELD_SCORE });
}

/** @param {string} what */
function needsGradients(what) {
  return new ModelError(
    `${what} needs gradients, which WebPPL cannot take through a package`,
    "use `SMC`, or `MCMC` with its default kernel",
  );
}

/** @param {string} what */
function needsDraws(what) {
  return new ModelError(
    `${what} needs to see the draws, but this package was compiled to make its own`,
    "compile it again without `-m`",
  );
}
