// Observations and weights that involve pruned variables. Each updates one belief, and gives the log weight to add.
//
// An operand is a table, a variable or a plain value. `sign` is 1, or -1 under `cancel`.

import { logSumExp } from "../../distributions/special.js";
import { NumericError } from "../../errors.js";
import { scoreSeqCategorical } from "../distributions.js";
import { seqArray } from "../rope.js";
import { entryAt, refuseSpent, variableOf } from "./pruning.js";

/** @import { Seq } from "../rope.js" */
/** @import { Belief, Pruned } from "./pruning.js" */
/** @typedef {(value: any, dist: any) => number} Scorer */

/** Masses are multiplied as they are while each product is above this, and below its reciprocal. */
const FAINT = 1e-100;
const LOG_FAINT = Math.log(FAINT);

/** @param {number} score What `cancel` is about to subtract. */
export function cancellable(score) {
  if (score === -Infinity) throw new NumericError("an observation of probability zero cannot be cancelled");
  return score;
}

/** @param {unknown} amounts */
export function weighPruned(amounts) {
  return observeInLogs(undefined, amounts, 1, (amount) => amount);
}

/** @type {(dists: unknown, values: unknown, sign: number) => number} */
export function observePruned(dists, values, sign) {
  return observeInLogs(dists, values, sign, (value, dist) => dist.score(value));
}

/**
 * `observePruned` for a Categorical, given its probabilities. This takes one logarithm, and no exponential.
 * Whatever is unusual, an invalid row included, it leaves to `observeInLogs`.
 * @type {(rows: any, values: any, sign: number) => number}
 */
export function observeRows(rows, values, sign) {
  const given = variableOf(rows);
  const observed = typeof values === "number" ? null : variableOf(values);
  const target = given ?? observed;
  const masses = target === null ? null : plainMasses(target);
  const summed = observed === target || observed === null ? undefined : plainMasses(observed);
  if (masses === null || summed === null || (observed !== values && typeof values !== "number")) {
    return observeInLogs(rows, values, sign, scoreSeqCategorical);
  }
  const next = masses.slice();
  if (given === null) weighByRow(next, seqArray(entryAt(rows, 0)), sign);
  else weighByTable(next, rows.entries, observed === null ? values : null, summed, sign);
  let total = 0;
  for (let state = 0; state < next.length; state++) {
    const mass = next[state];
    if (!(mass > FAINT && mass < 1 / FAINT) && !(mass === 0 && masses[state] === 0)) {
      return observeInLogs(rows, values, sign, scoreSeqCategorical);
    }
    total += mass;
  }
  const scale = 1 / total;
  for (let state = 0; state < next.length; state++) next[state] *= scale;
  /** @type {Pruned} */ (target).state = next;
  if (summed !== undefined) /** @type {Pruned} */ (observed).state = null;
  return Math.log(total);
}

/** @param {Pruned} variable */
function plainMasses(variable) {
  variable.requireOwner("prune");
  const { state } = variable;
  return Array.isArray(state) ? state : null;
}

// These two share no code that reads a row. A function that meets one array of boxed numbers, as a constant
// may be, makes V8 box those of every table. A row that they cannot use gives NaN.

/** @type {(masses: number[], row: number[], sign: number) => void} The value is the variable's own state. */
function weighByRow(masses, row, sign) {
  let whole = row.length === masses.length ? 0 : Number.NaN;
  for (let k = 0; k < row.length; k++) whole += row[k] >= 0 ? row[k] : Number.NaN;
  for (let k = 0; k < masses.length; k++) masses[k] *= sign > 0 ? row[k] / whole : whole / row[k];
}

/**
 * @param {number[]} masses
 * @param {Seq<number>[]} rows
 * @param {number | null} value
 * @param {number[] | undefined} summed In place of a value, the masses of another variable.
 * @param {number} sign
 */
function weighByTable(masses, rows, value, summed, sign) {
  for (let state = 0; state < masses.length; state++) {
    if (masses[state] === 0) continue;
    const row = seqArray(rows[state]);
    let whole = 0;
    for (let k = 0; k < row.length; k++) whole += row[k] >= 0 ? row[k] : Number.NaN;
    let factor = 0;
    if (summed === undefined) {
      factor = sign > 0 ? row[value ?? state] : 1 / row[value ?? state];
    } else {
      for (let k = 0; k < summed.length; k++) factor += sign > 0 ? summed[k] * row[k] : summed[k] / row[k];
    }
    masses[state] *= sign > 0 ? factor / whole : factor * whole;
  }
}

/** @param {Belief} belief */
function logsOf(belief) {
  return Array.isArray(belief) ? belief.map(Math.log) : belief.logs;
}

/**
 * If the value and the distribution depend on different variables, the value's is summed into the other.
 * @type {(dists: unknown, values: unknown, sign: number, score: Scorer) => number}
 */
function observeInLogs(dists, values, sign, score) {
  /** @type {(state: number, valueState: number) => number} */
  const logFactor = (state, valueState) => {
    const amount = score(entryAt(values, valueState), entryAt(dists, state));
    return sign > 0 ? amount : -cancellable(amount);
  };
  const observed = variableOf(values);
  const target = variableOf(dists) ?? observed;
  if (target === null) return logFactor(0, 0);
  target.requireOwner("prune");
  if (target === values && variableOf(dists) === null && target.state === null) {
    return constantOver(target.size, (state) => logFactor(0, state));
  }
  const summed = observed === target || observed === null ? null : logsOf(observed.belief);
  const logs = logsOf(target.belief).map((log, state) => {
    if (log === -Infinity) return log;
    if (summed === null) return log + logFactor(state, state);
    return log + logSumExp(summed.map((each, k) => (each === -Infinity ? each : each + logFactor(state, k))));
  });
  const logTotal = logSumExp(logs);
  if (!Number.isFinite(logTotal)) return logTotal;
  for (let state = 0; state < logs.length; state++) logs[state] -= logTotal;
  target.state = logs.every((log) => log > LOG_FAINT || log === -Infinity) ? logs.map(Math.exp) : { logs };
  if (summed !== null) /** @type {Pruned} */ (observed).state = null;
  return logTotal;
}

/**
 * A factor that is the same for every state tells nothing, so it may still apply to a spent variable.
 * @type {(size: number, logFactor: (state: number) => number) => number}
 */
function constantOver(size, logFactor) {
  const first = logFactor(0);
  for (let state = 1; state < size; state++) if (logFactor(state) !== first) refuseSpent();
  return first;
}
