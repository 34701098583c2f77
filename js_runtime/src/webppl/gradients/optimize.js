// `Optimize`, the method `optimize` and `dreamSample`: from their options to an estimator and its steps.

import { didYouMean, ModelError } from "../../errors.js";
import { baseOf } from "../../gradients/densities.js";
import { Dream, dreamOf } from "../../inference/variational/dream.js";
import { Elbo } from "../../inference/variational/elbo.js";
import { Eubo } from "../../inference/variational/eubo.js";
import { decayWeights, normOf, OPTIMISERS, rescale } from "../../inference/variational/optimisers.js";
import { session } from "../../session.js";
import { TraceView } from "../callbacks.js";
import { Position, positionOf } from "../families/position.js";
import { DEFAULTS, oneOf, settingsFor } from "../infer-options.js";
import { METHODS, variant } from "../methods.js";
import { checkGradient, journalOf } from "./journal.js";
import { checkpointParameters, fileSystem } from "./parameter-store.js";
import { drawSmoothly } from "./smooth-draws.js";

/** @import { Descent, Estimator } from "../../inference/variational/estimator.js" */
/** @import { Example } from "../../inference/variational/eubo.js" */
/** @import { Model } from "../../machine/trampoline.js" */
/** @import { Entries, Settings } from "../methods.js" */

const MANY_STEPS = 1000;

DEFAULTS.optimize = {
  steps: 1,
  optMethod: "adam",
  estimator: "ELBO",
  weightDecay: 0,
  clip: false,
  checkGradients: true,
  showGradNorm: false,
  verbose: false,
  onStep: undefined,
  onFinish: undefined,
  logProgress: false,
  logProgressFilename: "optimizeProgress.csv",
  logProgressThrottle: 200,
  samples: 100,
  onlyMAP: false,
  callbacks: [],
};

METHODS.optimize = (entries, settings) => {
  fit(entries, settings);
  const marginal = /** @type {any} */ (
    METHODS.forward({ trace: entries.gradient }, { ...settings, guide: true })
  );
  marginal.origin.method = "optimize";
  return marginal;
};

/** @type {(options: Settings, entries: Entries) => void} */
export function optimise(options, entries) {
  fit(entries, settingsFor("optimize", options));
}

/** @type {(options: undefined, entries: Entries) => {data: unknown[]}} */
export function dreamSample(_options, entries) {
  return { data: dreamOf(entries.gradient).data };
}

/** @type {Record<string, {defaults: Settings, make: (model: Model, descent: Descent, options: any) => Estimator}>} */
const ESTIMATORS = {
  ELBO: {
    defaults: {
      samples: 1,
      avgBaselines: true,
      avgBaselineDecay: 0.9,
      dumpGraph: false,
      debugWeights: false,
    },
    make(model, descent, options) {
      const onGraph = (/** @type {string} */ dot) => fileSystem("`dumpGraph`").writeFileSync("deps.dot", dot);
      const samples = count("samples", options.samples, 1);
      return new Elbo(model, descent, {
        ...options,
        samples,
        drawSmoothly,
        onGraph: options.dumpGraph ? onGraph : null,
      });
    },
  },
  EUBO: {
    defaults: { batchSize: 1, traces: undefined },
    make(model, descent, { traces, batchSize }) {
      if (
        !(Array.isArray(traces) && traces.length > 0 && traces.every((trace) => trace instanceof TraceView))
      ) {
        throw new ModelError(
          "EUBO needs example `traces`",
          "take the `traces` of SMC with `saveTraces: true`",
        );
      }
      if (batchSize > traces.length) throw new ModelError("EUBO's `batchSize` is above the number of traces");
      return new Eubo(model, descent, {
        examples: traces.map(exampleOf),
        batchSize: count("batchSize", batchSize, 1),
      });
    },
  },
  dream: {
    defaults: { samples: 1 },
    make: (model, descent, { samples }) =>
      new Dream(model, descent, { samples: count("samples", samples, 1) }),
  },
};

const PENALTIES = { l2: { defaults: { strength: 1 } } };

/** @type {(entries: Entries, settings: Settings) => void} */
function fit(entries, settings) {
  const { clip, onStep, onFinish, weightDecay } = settings;
  const steps = settings.steps === Infinity ? Infinity : count("steps", settings.steps, 0);
  const [estimator, estimatorOptions] = choice("estimator", settings.estimator, ESTIMATORS);
  const [optimiser, optimiserOptions] = choice("optMethod", settings.optMethod, OPTIMISERS);
  const { stepSize, stepSizeDecay = 1 } = optimiserOptions;
  const { strength } =
    typeof weightDecay === "number"
      ? { strength: weightDecay }
      : choice("weightDecay", weightDecay, PENALTIES)[1];
  amount("weightDecay", strength);
  if (clip) amount("clip", clip);
  for (const [name, value] of Object.entries(optimiserOptions)) {
    if (name !== "stepSize" || typeof value !== "function") amount(name, value);
  }
  for (const name of ["onStep", "onFinish"]) {
    if (settings[name] !== undefined && typeof settings[name] !== "function") {
      throw new ModelError(`\`${name}\` must be a function`);
    }
  }
  if (steps >= MANY_STEPS) session.expectLongRun();

  const update = optimiser.make(optimiserOptions);
  const journal = journalOf(settings, strength);
  /** @type {number[]} */
  const history = [];
  let size = stepSize;
  /** @type {Descent["move"]} */
  const move = (slots, step, objective) => {
    if (settings.checkGradients) checkGradient(slots);
    journal.step(step, objective);
    if (onFinish) history.push(objective);
    if (strength > 0) decayWeights(slots, strength);
    if (clip || settings.showGradNorm) {
      const norm = normOf(slots);
      journal.norm(norm);
      if (clip && norm > clip) rescale(slots, clip / norm);
    }
    update(slots, typeof stepSize === "function" ? stepSize(step) : size, step);
    size *= stepSizeDecay;
    checkpointParameters();
  };
  estimator.make(variant(entries.gradient), { steps, move, onStep }, estimatorOptions).run();
  onFinish?.({ history });
}

/**
 * Reads `'name'` or `{name: options}`.
 * @template {{defaults: Settings}} Row
 * @param {string} what
 * @param {any} given
 * @param {Record<string, Row>} table
 * @returns {[Row, Settings]}
 */
function choice(what, given, table) {
  const entries = typeof given === "string" ? [[given, {}]] : Object.entries(given ?? {});
  if (entries.length !== 1)
    throw new ModelError(`\`${what}\` must be a name, or an object with one name in it`);
  const [[name, options]] = /** @type {[string, any][]} */ (entries);
  oneOf(what, name, Object.keys(table));
  const settings = { ...table[name].defaults };
  for (const [key, value] of Object.entries(options ?? {})) {
    if (Object.hasOwn(settings, key)) settings[key] = value ?? settings[key];
    else
      session.warn(
        [`${name} has no option \`${key}\``, didYouMean(key, Object.keys(settings))]
          .filter(Boolean)
          .join("; "),
      );
  }
  return [table[name], settings];
}

/** @type {(name: string, value: any, least: number) => number} A count from the command line may be text. */
function count(name, value, least) {
  if (Number(value) >= least && Number(value) < Infinity) return Math.ceil(Number(value));
  throw new ModelError(`\`${name}\` must be a number that is at least ${least}, not ${String(value)}`);
}

/** @type {(name: string, value: unknown) => void} */
function amount(name, value) {
  if (typeof value === "number" && value >= 0) return;
  throw new ModelError(`\`${name}\` must be a number that is not negative, not ${String(value)}`);
}

/** @type {(trace: TraceView) => Example} */
function exampleOf(trace) {
  /** @type {number[] | undefined} Less the bit for alignment, which may differ between strategies. */
  let addresses;
  return {
    score: trace.score,
    replay() {
      const { choices } = trace;
      addresses ??= choices.map((each) => Number(each.address.split("_")[1]) >>> 1);
      let drawn = 0;
      return (dist, address) => {
        if (addresses?.[drawn] !== address >>> 1) {
          throw new ModelError(
            "an example trace lacks this draw",
            "the traces must come from the same model",
          );
        }
        const [{ val }, base] = [choices[drawn++], baseOf(dist)];
        return base instanceof Position ? positionOf(base.vs, val) : val;
      };
    },
  };
}
