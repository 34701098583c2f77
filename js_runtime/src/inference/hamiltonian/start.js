// Where NUTS starts. A draw from a vague prior overflows, or is so far out that warm-up is spent on coming back.

import { NumericError } from "../../errors.js";
import { uniform } from "../../random/index.js";
import { checkTries } from "../samples.js";
import { Cursor, chartOf, modelOf } from "./charts.js";
import { traceWith } from "./moves.js";

/** @import { Distribution } from "../../distributions/distribution.js" */
/** @import { DrawOptions } from "../../machine/engine.js" */
/** @import { Trace } from "../chains/trace.js" */
/** @import { Mover } from "./moves.js" */

/** A modest coordinate is no further than this from 0. */
const MODEST = 2;
/** After failures it also tries so many smaller powers of ten, since a coefficient may multiply large data. */
const SCALES = 10;
/** How much lower, for each coordinate, a modest value's log density may be than a draw's. */
const SLACK = 2;
/** The best of so many is taken: few enough that chains still start apart. */
const CANDIDATES = 4;
/** A start with a lower log density counts as a failure, and serves only if none is better. */
const HOPELESS = -1e8;
/** Once it has one, it gives up on the others after so many failures. */
const PATIENCE = 100;
/** So many executions that break down, and none that does not, are a fault in the model. */
const MOST_BREAKDOWNS = 1000;

const IMPROPER = Symbol("improper");

/** @param {{prototype: object}} Class A family that cannot be drawn from. */
export function defineImproper({ prototype }) {
  Object.defineProperty(prototype, IMPROPER, { value: true });
}

/** @param {Distribution} dist */
export function isImproper(dist) {
  return IMPROPER in dist;
}

/** @param {Mover} mover */
export function startingTrace(mover) {
  /** @type {{trace: Trace, logDensity: number}[]} */
  const found = [];
  let sound = 0;
  let failures = 0;
  let breakdowns = 0;
  while (sound < CANDIDATES && (found.length === 0 || failures < PATIENCE)) {
    try {
      // The conditions may rule out all that is modest.
      const mayBeModest = failures % 2 === 0;
      const reach = mayBeModest ? MODEST / 10 ** ((failures / 2) % SCALES) : MODEST;
      const trace = traceWith(mover.engine, (dist, options) =>
        startingValue(dist, options, mayBeModest, reach),
      );
      const logDensity = trace === null ? -Infinity : mover.enter(trace, 0).logDensity;
      if (Number.isNaN(logDensity)) throw mover.density.breakdown ?? new NumericError("a draw is infinite");
      if (trace !== null && logDensity > -Infinity) found.push({ trace, logDensity });
      if (logDensity > HOPELESS) sound++;
      else if (++failures > PATIENCE) checkTries("NUTS", failures);
    } catch (thrown) {
      if (!(thrown instanceof NumericError) || ++breakdowns === MOST_BREAKDOWNS) throw thrown;
      failures++;
    }
  }
  return found.reduce((best, each) => (each.logDensity > best.logDensity ? each : best)).trace;
}

/**
 * A modest value if the prior finds that about as likely as a draw of its own, and otherwise that draw.
 * @type {(dist: Distribution, options: DrawOptions | undefined, mayBeModest: boolean, reach: number) => unknown}
 */
function startingValue(dist, options, mayBeModest, reach) {
  if (!dist.isContinuous) return dist.sample();
  const model = modelOf(dist);
  const chart = chartOf(model, options);
  const placed = (/** @type {number[]} */ position) => chart.place(dist, model, new Cursor(position, false));
  const size = chart.size(model);
  const modest = placed(Array.from({ length: size }, () => reach * (2 * uniform() - 1)));
  if (isImproper(dist)) return modest.value;
  const value = dist.sample();
  if (!mayBeModest) return value;
  const drawn = placed(Array.from(chart.locate(dist, model, value)));
  return modest.logDensity > drawn.logDensity - SLACK * size ? modest.value : value;
}
