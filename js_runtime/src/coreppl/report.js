// Run a program's inference problems, and print or publish its result.
import { ModelError } from "../errors.js";
import { session } from "../session.js";
import { flushErrors } from "./effects.js";
import { Empirical } from "./empirical.js";
import { infer } from "./infer.js";
import { formatFloat } from "./numbers.js";
import { plainValue, showValue } from "./shapes.js";
import { textOf } from "./text.js";

/** @import { Type } from "./shapes.js" */
/** @typedef {Parameters<typeof infer>[0] & {strategy: string}} Options */
/** @typedef {Parameters<typeof infer>[1]} Entries */

/** The number of characters to gather before each write. */
const CHUNK = 1 << 16;

/**
 * Where the method is chosen at run time, `entries` has the model compiled for every candidate.
 * @param {Options} options
 * @param {Entries} entries
 * @param {Parameters<typeof infer>[2]} [engineFor] In place of the method's own.
 */
export function inferProblem({ strategy, ...options }, entries, engineFor) {
  return infer(options, { [strategy]: entries[strategy], ...entries }, engineFor);
}

export function refuseArguments() {
  if (session.args.length === 0) return;
  throw new ModelError(
    `this program sets its own number of samples, in its call of \`infer\`, so it takes no argument \`${session.args[0]}\``,
  );
}

/**
 * @param {string | undefined} text
 * @param {string} what
 */
function countArgument(text, what) {
  if (text === undefined) return undefined;
  const count = Number(text.replaceAll("_", ""));
  if (Number.isSafeInteger(count) && count > 0) return count;
  throw new ModelError(`the number of ${what} must be a whole number above 0, not \`${text}\``);
}

/**
 * Runs a whole-program model as a `cppl` binary does: its arguments are a count and a number of sweeps.
 * @param {{options: Options, type: Type, printSamples: boolean, printAcceptRate: boolean}} settings
 * @param {Entries} entries
 */
export function runModel({ options, type, printSamples, printAcceptRate }, entries) {
  const [first, second, extra] = session.args;
  const isChain = "iterations" in options;
  const counted = isChain ? "iterations" : "particles";
  if (extra !== undefined) {
    throw new ModelError(
      `unexpected argument \`${extra}\``,
      `the arguments are the numbers of ${counted} and sweeps`,
    );
  }
  const count = countArgument(first, counted) ?? options[counted];
  for (let sweeps = countArgument(second, "sweeps") ?? 1; sweeps > 0; sweeps--) {
    const posterior = inferProblem({ ...options, [counted]: count }, entries);
    flushErrors();
    if (session.json) {
      publishDistribution(posterior, type);
      continue;
    }
    if (!isChain) session.write(`${formatFloat(posterior.logZ)}\n`);
    else if (printAcceptRate) session.write(`${formatFloat(posterior.acceptanceRate)}\n`);
    if (printSamples) writeSamples(posterior, type);
  }
}

/** @type {(value: any, type: Type) => string} */
function sampleText(value, type) {
  const kind = type.root.kind;
  return kind === "String" ? textOf(value) : kind === "Char" ? value : showValue(value, type);
}

/**
 * Resampling and rejected proposals leave runs of equal values and weights, which are formatted once.
 * @param {Empirical} posterior
 * @param {Type} type
 */
function writeSamples({ values, logWeights }, type) {
  let chunk = "";
  let value = "";
  let weight = "";
  for (let i = 0; i < values.length; i++) {
    if (i === 0 || !Object.is(values[i], values[i - 1])) value = sampleText(values[i], type);
    if (i === 0 || logWeights[i] !== logWeights[i - 1]) weight = ` ${formatFloat(logWeights[i])}\n`;
    chunk += value + weight;
    if (chunk.length >= CHUNK) {
      session.write(chunk);
      chunk = "";
    }
  }
  session.write(chunk);
}

/**
 * @param {unknown} dist
 * @param {Type} type Of its values.
 */
export function publishDistribution(dist, type) {
  flushErrors();
  if (!session.json || !(dist instanceof Empirical)) return;
  const known = (/** @type {number} */ x) => (Number.isNaN(x) ? null : x);
  session.publish({
    method: dist.method ?? "Empirical",
    kind: dist.kind ?? "exact",
    samples: dist.values.map((value) => plainValue(value, type)),
    logWeights: dist.logWeights,
    logZ: known(dist.logZ),
    acceptanceRate: known(dist.acceptanceRate),
    perStep: dist.perStep,
    stats: dist.stats,
  });
}

/** @type {(value: unknown, type: Type) => void} */
export function publishResult(value, type) {
  flushErrors();
  if (session.json && value !== undefined) session.publishValue(plainValue(value, type));
}
