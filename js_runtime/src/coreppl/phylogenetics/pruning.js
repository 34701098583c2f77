// Variables that are summed out, and values that depend on one. See the compiler's `transform/tabulate.py`.

import { totalOf } from "../../distributions/weights.js";
import { ModelError } from "../../errors.js";
import { effects } from "../../machine/effects.js";
import { SeqCategorical } from "../distributions.js";
import { Seq, seqArray } from "../rope.js";
import { Latent } from "./latent.js";

/**
 * The probability of each state, given all that has been observed. They sum to 1, since every observation
 * moves its scale into the weight. While one is too small for a double, the belief is their logs.
 * @typedef {number[] | {logs: number[]}} Belief
 */

/** @extends {Latent<Belief | null>} The state is null once the variable has been summed into another. */
export class Pruned extends Latent {
  /** @param {number[]} masses */
  constructor(masses) {
    super(masses);
    this.size = masses.length;
  }

  get belief() {
    this.requireOwner("prune");
    return this.state ?? refuseSpent();
  }
}

/** @returns {never} */
export function refuseSpent() {
  throw new ModelError(
    "this uses a pruned variable that has already been summed into another",
    "observe everything below a node before observing the node itself, as from the tips of a tree to its root",
  );
}

/** @param {unknown} prior A Categorical, or its probabilities. */
export function newPruned(prior) {
  const weights = prior instanceof Seq ? seqArray(prior) : prior instanceof SeqCategorical && prior.ps;
  if (!Array.isArray(weights)) throw new ModelError("only a Categorical can be pruned");
  if (weights !== latest.weights) {
    const total = totalOf("Categorical", weights);
    latest.masses = [];
    for (const weight of weights) latest.masses.push(weight / total);
    latest.weights = weights;
  }
  return new Pruned(latest.masses);
}

/** @type {{weights: unknown, masses: number[]}} All the sites of a sequence usually have one prior. */
const latest = { weights: null, masses: [] };

/**
 * The first possible state from this one on, or else the number of states.
 * @type {(belief: Belief, state: number) => number}
 */
function possibleFrom(belief, state) {
  if (Array.isArray(belief)) while (state < belief.length && belief[state] === 0) state++;
  else while (state < belief.logs.length && belief.logs[state] === -Infinity) state++;
  return state;
}

/** A value for each possible state of one variable. If it turned out to need none, it has one entry. */
class Table {
  /** @type {Pruned | null} */
  variable = null;
  /** @type {Belief} */
  belief = NO_STATES;
  /** @type {any[]} */
  entries = NO_STATES;
  /** The state for which it is being filled. */
  state = 0;
}

/** @type {number[]} */
const NO_STATES = [];

/** @type {{table: Table | null}} What runs to fill a table has no effects, so it never starts another. */
const filling = { table: null };

export function beginTable() {
  filling.table = new Table();
}

/**
 * Files the value for the present state, and gives the table if that was the last.
 * @param {unknown} value
 */
export function fillTable(value) {
  effects.stateUses++;
  const table = /** @type {Table} */ (filling.table);
  if (table.variable === null) {
    table.entries = [value];
  } else {
    table.entries[table.state] = value;
    table.state = possibleFrom(table.belief, table.state + 1);
    if (table.state < table.entries.length) return undefined;
  }
  filling.table = null;
  return table;
}

/** Sets aside the table that is being filled, if any, while a delayed variable is drawn. */
export function leaveTable() {
  const { table } = filling;
  filling.table = null;
  return table;
}

/** @param {Table | null} table Many executions may go on from one draw, so each fills a copy. */
export function resumeTable(table) {
  filling.table = table && Object.assign(new Table(), table, { entries: table.entries.slice() });
}

/**
 * The variable that a table, a variable or a plain value depends on.
 * @param {unknown} operand
 */
export function variableOf(operand) {
  return operand instanceof Table ? operand.variable : operand instanceof Pruned ? operand : null;
}

/** @type {(operand: any, state: number) => any} Its value if that variable has this state. */
export function entryAt(operand, state) {
  if (operand instanceof Table) return operand.entries[operand.variable === null ? 0 : state];
  return operand instanceof Pruned ? state : operand;
}

/**
 * `pruned`, and every use of a tabulated value. The first while a table is filled decides what it is over.
 * @param {unknown} operand
 */
export function entryOf(operand) {
  const variable = variableOf(operand);
  if (variable === null) return entryAt(operand, 0);
  effects.stateUses++;
  const table = filling.table ?? refuseValue();
  if (table.variable !== variable) choose(table, variable);
  return entryAt(operand, table.state);
}

/** @type {(table: Table, variable: Pruned) => void} */
function choose(table, variable) {
  if (table.variable !== null) {
    throw new ModelError(
      "this depends on two pruned variables, and can be tabulated over only one",
      "draw one of them with `assume`",
    );
  }
  table.belief = variable.belief;
  table.variable = variable;
  table.entries = new Array(variable.size);
  table.state = possibleFrom(table.belief, 0);
}

/** @returns {never} */
function refuseValue() {
  throw new ModelError(
    "this needs one value of a pruned variable, which is summed over all its values",
    "what depends on `pruned x` may go only into `observe`, `weight` and code without effects: " +
      "give x itself to a function that observes, and for any other use draw x with `assume`",
  );
}
