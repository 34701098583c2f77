// The options of WebPPL's inference methods, with their defaults.

import { didYouMean, ModelError } from "../errors.js";
import { session } from "../session.js";

const CHAIN = { samples: 100, burn: 0, lag: 0, verbose: false, onlyMAP: false, callbacks: [] };
const FILTER = { particles: 100, importance: "default", throwOnError: true };
/** They tune a cache that only WebPPL's own implementation has. */
const INCREMENTAL = ["dontAdapt", "debuglevel", "doFullRerun"].concat(
  ["MinHitRate", "FuseLength", "IterFuseLength"].map((name) => `cache${name}`),
);

/** @type {Record<string, Record<string, any>>} */
export const DEFAULTS = {
  defaultInfer: { outcomes: 0 },
  enumerate: {
    maxExecutions: Infinity,
    strategy: undefined,
    throwOnError: true,
    maxRuntimeInMS: Infinity,
    maxEnumTreeSize: Infinity,
  },
  rejection: {
    samples: 100,
    maxScore: 0,
    incremental: false,
    throwOnError: true,
    minSampleRate: 0,
    callbacks: [],
  },
  forward: { samples: 100, guide: false, onlyMAP: false, verbose: false, callbacks: [] },
  MCMC: { ...CHAIN, kernel: "MH" },
  incrementalMH: {
    ...CHAIN,
    samples: 1,
    verboseLag: 1,
    ...Object.fromEntries(INCREMENTAL.map((name) => [name, undefined])),
  },
  alignedMCMC: { ...CHAIN, globalProb: 0.1 },
  AIS: { steps: 20, samples: 1 },
  SMC: {
    ...FILTER,
    rejuvSteps: 0,
    rejuvKernel: "MH",
    finalRejuv: true,
    saveTraces: false,
    onlyMAP: false,
    callbacks: [],
  },
  alignedSMC: FILTER,
  aliveSMC: FILTER,
  PIMH: { ...FILTER, iterations: 100 },
  PMCMC: { particles: 100, sweeps: 10 },
  asyncPF: { particles: 100, bufferSize: undefined },
};

/** The least value of each option that is a count. */
const COUNTS = {
  samples: 1,
  particles: 1,
  sweeps: 1,
  iterations: 1,
  steps: 1,
  burn: 0,
  lag: 0,
  rejuvSteps: 0,
};

/**
 * @param {string} method
 * @param {Record<string, any>} given
 */
export function settingsFor(method, given) {
  const defaults = DEFAULTS[method];
  let settings = defaults;
  for (const name in given) {
    if (name === "method" || name === "model" || given[name] === undefined) continue;
    if (!Object.hasOwn(defaults, name)) {
      const hint = didYouMean(name, Object.keys(defaults));
      session.warn(`${method} has no option \`${name}\`${hint ? `; ${hint}` : ""}`);
      continue;
    }
    if (settings === defaults) settings = { ...defaults };
    // An optimisation may take no steps, or go on until `onStep` stops it.
    settings[name] = method === "optimize" && name === "steps" ? given[name] : checked(name, given[name]);
  }
  return settings;
}

/**
 * @param {string} name
 * @param {any} value
 */
function checked(name, value) {
  if (Object.hasOwn(COUNTS, name)) {
    // A count from the command line or a file may still be text.
    if (typeof value === "string" && /^\d+$/.test(value)) value = Number(value);
    const least = COUNTS[/** @type {keyof typeof COUNTS} */ (name)];
    if (!(typeof value === "number" && value >= least && value < Infinity)) {
      throw new ModelError(`\`${name}\` must be a number that is at least ${least}, not ${String(value)}`);
    }
    return Math.ceil(value);
  }
  if (name === "strategy") return oneOf(name, value, ["depthFirst", "breadthFirst", "likelyFirst"]);
  if (name === "importance") {
    if (value === "autoGuide" && !session.settings.hasParameters) throw needsGradients("`autoGuide`");
    return oneOf(name, value, ["default", "ignoreGuide", "autoGuide"]);
  }
  if (name === "kernel" || name === "rejuvKernel") {
    const kernel = typeof value === "string" ? value : Object.keys(value ?? {})[0];
    oneOf(name, kernel, ["MH", "HMC", "HMConly"]);
  }
  return value;
}

/**
 * @param {string} what
 * @param {unknown} value
 * @param {string[]} choices
 */
export function oneOf(what, value, choices) {
  if (choices.includes(/** @type {string} */ (value))) return value;
  const hint = didYouMean(String(value), choices) ?? `the choices are ${choices.join(", ")}`;
  throw new ModelError(`there is no ${what} \`${String(value)}\``, hint);
}

/** @param {string} what */
export function needsGradients(what) {
  return new ModelError(
    `${what} needs gradients, but the compiler could not see that they were wanted`,
    "write its name out in the program; a `--target webppl` package has no gradients",
  );
}
