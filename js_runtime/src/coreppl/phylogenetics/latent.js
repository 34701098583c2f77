import { ModelError } from "../../errors.js";
import { effects } from "../../machine/effects.js";
import { machine, requireModel } from "../../machine/engine.js";
import { newRef, readRef, writeRef } from "../../machine/store.js";

/**
 * A random variable that has not been drawn. What is known of it is in the store, so each particle has its own.
 * @template State
 */
export class Latent {
  #ref;
  #engine = machine.engine;

  /** @param {State} state */
  constructor(state) {
    requireModel();
    // No remembered work may stand in for the making of a new one.
    effects.stateUses++;
    this.#ref = newRef(state);
  }

  /** @returns {State} */
  get state() {
    return readRef(this.#ref);
  }

  set state(state) {
    writeRef(this.#ref, state);
  }

  /**
   * What an inner inference learned about it would be lost, and never weigh the execution that made it.
   * @param {string} keyword
   */
  requireOwner(keyword) {
    if (machine.engine === this.#engine) return;
    throw new ModelError(
      `a variable from \`${keyword}\` is used outside the inference that made it`,
      "draw it with `assume`",
    );
  }

  /** So that a table compares it by identity. */
  get [Symbol.toStringTag]() {
    return "Latent";
  }
}
