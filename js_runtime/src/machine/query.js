import { localRef, readRef, writeRef } from "./store.js";

const table = localRef({});

/** A table that an execution fills as it goes. A model that returns it returns its contents. */
export class Query {
  /**
   * @param {string} key
   * @param {unknown} value
   */
  add(key, value) {
    writeRef(table, { ...readRef(table), [key]: value });
  }

  clear() {
    writeRef(table, {});
  }

  /** @returns {Record<string, unknown>} */
  getTable() {
    return { ...readRef(table) };
  }
}

/** @param {unknown} returned By a model. */
export function outcomeOf(returned) {
  return returned instanceof Query ? returned.getTable() : returned;
}
