/** The host in a browser, or in any JavaScript engine: results come back as a value. */
import { chooseSeed, prepareRuntime, runProgram, STACK_FRAMES } from "./compiled.js";
import { emptyDocument, recordInto } from "./document.js";
import { describeFailure, failureText } from "./failure.js";

/**
 * @typedef {object} RunOptions
 * @property {number} [seed]
 * @property {Record<string, unknown>} [data] Replaces data that was given at compile time.
 * @property {unknown[]} [args] The program's command line. For CorePPL, the number of samples comes first.
 * @property {(fraction: number) => void} [onProgress]
 */

/**
 * Runs the program on a fresh runtime. A failure is thrown as an `Error` whose message is as the shell
 * would show it, and whose `failure` has the parts.
 * @param {import("./compiled.js").Compiled} compiled
 * @param {string} script The module's URL.
 * @param {RunOptions} [options]
 */
export function run(compiled, script, { seed, data = {}, args = [], onProgress } = {}) {
  const { stackTraceLimit } = Error;
  const { random } = Math;
  Error.stackTraceLimit = STACK_FRAMES;
  try {
    const chosen = chooseSeed(compiled.manifest, seed);
    const document = emptyDocument(compiled.manifest, chosen);
    const print = (/** @type {string} */ text) => {
      document.output += text;
    };
    const services = {
      ...recordInto(document, () => {}, print),
      args: args.map(String),
      data,
      note: (/** @type {string} */ message) => console.info(message),
      complain: (/** @type {string} */ message) => console.info(message),
      progress: onProgress ?? null,
    };
    runProgram(compiled, prepareRuntime(compiled, chosen, services));
    for (const posterior of document.posteriors) {
      posterior.log_weights = Array.from(/** @type {ArrayLike<number>} */ (posterior.log_weights));
    }
    return document;
  } catch (thrown) {
    const failure = describeFailure(thrown, script, compiled.manifest);
    throw Object.assign(new Error(failureText(failure), { cause: thrown }), { failure });
  } finally {
    // The page shares these with the program.
    Error.stackTraceLimit = stackTraceLimit;
    Math.random = random;
  }
}
