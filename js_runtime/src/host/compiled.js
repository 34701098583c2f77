/** What the compiler hands a host, and the steps of starting it that every host shares. */
import { didYouMean, ModelError } from "../errors.js";
import { isModelError } from "./failure.js";
import { parseTagged } from "./tagged-json.js";

/**
 * Written by `backend/targets.py`.
 * @typedef {object} Manifest
 * @property {"coreppl" | "webppl"} language
 * @property {string} model The source file's name.
 * @property {number | null} seed
 * @property {number | null} maxTries
 * @property {"webppl" | "compiled" | null} standsIn Whether the file acts as the `webppl` command, or as what
 *   its `--compile` writes.
 * @property {number} firstLine The line of the file on which `program` starts, from 0.
 * @property {string} settings Tagged JSON, as are the next two.
 * @property {string} data
 * @property {string} sourceMap
 * @property {Record<string, string[]>} dataWarnings By name, what was in doubt when the data was read.
 */

/**
 * @typedef {object} Compiled
 * @property {(runtime: any) => void} program
 * @property {Manifest} manifest
 * @property {Record<string, () => any>} bundles Each gives fresh exports. The first is the program's runtime.
 */

/** @typedef {typeof import("../session.js").session} Session */

/** Enough frames to get from a failure deep in the runtime back to the user's code. */
export const STACK_FRAMES = 200;

/**
 * The seed that was asked for, else the one fixed at compile time, else a new one.
 * @param {Manifest} manifest
 * @param {number | undefined} wanted
 */
export function chooseSeed(manifest, wanted) {
  const seed = wanted ?? manifest.seed ?? Math.floor(Math.random() * 2 ** 48);
  if (!Number.isSafeInteger(seed) || seed < 0) throw badSeed(seed);
  return seed;
}

/** @param {unknown} given */
export function badSeed(given) {
  return new ModelError(`the seed must be a whole number from 0 to 2^53 - 1, not \`${given}\``);
}

/**
 * Loads the bundles and fills in the session, after which `program` can be called with the result.
 * @param {Compiled} compiled
 * @param {number} seed
 * @param {Partial<Session>} services What this host provides. Its `data` replaces compiled-in values.
 */
export function prepareRuntime({ manifest, bundles }, seed, services) {
  const [first, ...further] = Object.keys(bundles);
  const runtime = bundles[first]();
  /** @type {Session} */
  const session = runtime.session;
  Object.assign(session, services, {
    model: services.model ?? manifest.model,
    asWebppl: manifest.standsIn !== null,
    settings: parseTagged(manifest.settings),
    data: replaceData(parseTagged(manifest.data), services.data ?? {}),
    maxTries: manifest.maxTries ?? session.maxTries,
  });
  for (const [name, messages] of Object.entries(manifest.dataWarnings)) {
    if (!Object.hasOwn(services.data ?? {}, name)) for (const message of messages) session.warn(message);
  }
  runtime.seedRandom(seed);
  // These come last because lodash keeps hold of the `Math.random` that it finds when it loads.
  for (const name of further) session.bundles[name] = bundles[name]();
  return runtime;
}

/**
 * @param {Compiled} compiled
 * @param {unknown} runtime
 */
export function runProgram({ program }, runtime) {
  try {
    program(runtime);
  } catch (thrown) {
    // CorePPL's `exit 0` leaves the program this way.
    if (!isModelError(thrown) || thrown.status !== 0) throw thrown;
  }
}

/**
 * An unknown name is refused: ignoring a misspelt one would give the posterior for the old data.
 * @param {Record<string, unknown>} compiledIn
 * @param {Record<string, unknown>} given
 */
function replaceData(compiledIn, given) {
  const known = Object.keys(compiledIn);
  for (const name of Object.keys(given)) {
    if (Object.hasOwn(compiledIn, name)) continue;
    const advice = known.length ? `its data are ${known.join(", ")}` : "compile it with `--data FILE` first";
    throw new ModelError(`the model has no data called \`${name}\``, didYouMean(name, known) ?? advice);
  }
  return { ...compiledIn, ...given };
}

/**
 * @param {(message: string) => void} report
 * @returns {(message: string) => void} The same, for a message's first time only.
 */
export function withoutRepeats(report) {
  const seen = new Set();
  return (message) => {
    if (seen.has(message)) return;
    seen.add(message);
    report(message);
  };
}
