// What the trajectories after warm-up were like, and what that says against the samples.

/** @import { NoUTurn } from "./trajectory.js" */

/** A few trajectories that are cut short cost little. */
const MANY_CUT = 0.05;
/** Of the energy's variance, the share that a new momentum should renew (Betancourt, 2016). */
const LOW_RENEWAL = 0.3;
const FEWEST_ENERGIES = 100;

export class Statistics {
  constructor() {
    /** An entry for each sample, under ArviZ's names. */
    this.columns = {
      diverging: /** @type {boolean[]} */ ([]),
      tree_depth: /** @type {number[]} */ ([]),
      reached_max_treedepth: /** @type {boolean[]} */ ([]),
      n_steps: /** @type {number[]} */ ([]),
      step_size: /** @type {number[]} */ ([]),
      acceptance_rate: /** @type {number[]} */ ([]),
      energy: /** @type {number[]} */ ([]),
    };
    // These count the trajectories between samples too.
    this.trajectories = 0;
    this.acceptance = 0;
    this.cut = 0;
    this.diverged = false;
  }

  get count() {
    return this.columns.energy.length;
  }

  /** Undefined if there was no continuous draw to move. */
  get acceptanceRate() {
    return this.trajectories > 0 ? this.acceptance / this.trajectories : undefined;
  }

  /** @type {(trajectory: NoUTurn<any>, stepSize: number, givesSample: boolean) => void} */
  add({ diverged, depth, wasCut, steps, acceptance, chosen }, stepSize, givesSample) {
    if (steps > 0) this.trajectories++;
    if (wasCut) this.cut++;
    this.acceptance += acceptance;
    this.diverged ||= diverged;
    if (!givesSample) return;
    const { columns } = this;
    columns.diverging.push(diverged);
    columns.tree_depth.push(depth);
    columns.reached_max_treedepth.push(wasCut);
    columns.n_steps.push(steps);
    columns.step_size.push(stepSize);
    columns.acceptance_rate.push(acceptance);
    columns.energy.push(chosen.energy);
  }

  /** They hold no counts, so that many chains, or many inner inferences, give each once. */
  *warnings() {
    if (this.diverged) {
      yield "NUTS diverged, so it may have missed part of the posterior; raise `targetAcceptance`, draw a " +
        "hierarchy's members as standard Gaussians and scale them, or give a scale a positive prior";
    }
    if (this.cut > MANY_CUT * this.trajectories) {
      yield "NUTS often reached its greatest tree depth, so it moves slowly; raise `maxDepth` or `burn`, " +
        "or check that the posterior is proper";
    }
    if (this.trajectories >= FEWEST_ENERGIES && renewal(this.columns.energy) < LOW_RENEWAL) {
      yield `NUTS changed its energy slowly (E-BFMI below ${LOW_RENEWAL}), so it may have missed the tails; ` +
        "draw a hierarchy's members as standard Gaussians and scale them";
    }
  }
}

/** @param {number[]} energies */
function renewal(energies) {
  const mean = energies.reduce((a, b) => a + b) / energies.length;
  const changes = energies.reduce((sum, energy, i) => sum + (i > 0 ? (energy - energies[i - 1]) ** 2 : 0), 0);
  return changes / energies.reduce((sum, energy) => sum + (energy - mean) ** 2, 0);
}
