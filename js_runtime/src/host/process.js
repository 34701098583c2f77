/** Hides from a program, and from its packages, that they run on a worker thread. */
import { before } from "./before.js";

/** @typedef {import("./main-thread.js").MainThread} MainThread */

const MAIN_THREAD_METHODS = /^(abort|chdir|umask|initgroups|setgroups|sete?[gu]id)$/;
const WRITERS = /^(write|append|copy)/;
const STARTERS = /^(exec|fork|spawn)/;

/**
 * @param {MainThread} main
 * @param {import("./launcher.js").Job} job
 * @param {() => void} settle Writes out what was printed so far.
 */
export function actAsMainThread(main, { script, forked }, settle) {
  const methods = Object.keys(process).filter((name) => MAIN_THREAD_METHODS.test(name));
  forward(main, forked ? [...methods, "send", "disconnect"] : methods);
  relayEvents(main);
  keepOutputInOrder(settle);
  // Modules that start workers of their own tell by these which side they are on.
  const threads = require("node:worker_threads");
  Object.assign(threads, { isMainThread: true, parentPort: null, workerData: null });
  const Module = require("node:module");
  process.mainModule = Object.assign(new Module("."), { filename: script, loaded: true });
}

/**
 * @param {MainThread} main
 * @param {string[]} methods
 */
function forward(main, methods) {
  for (const name of methods) {
    Reflect.set(process, name, (/** @type {unknown[]} */ ...args) => {
      // Only `send` takes a callback, which cannot cross.
      const callback = typeof args.at(-1) === "function" ? args.pop() : null;
      const result = main.ask("call", name, args);
      if (callback) process.nextTick(/** @type {Function} */ (callback), null);
      return result;
    });
  }
  let { title } = process;
  Object.defineProperty(process, "title", {
    get: () => title,
    set(value) {
      title = `${value}`;
      main.ask("assign", "title", title);
    },
  });
}

/**
 * Signals, and a parent's messages, reach only the main thread. It takes one just while the program listens,
 * so that Ctrl-C otherwise ends the process at once.
 * @param {MainThread} main
 */
function relayEvents(main) {
  /** @type {NodeJS.EventEmitter} */
  const events = process;
  const { port } = main;
  /** @type {(event: string, wanted: boolean) => void} */
  const relay = (event, wanted) => {
    if (port.listenerCount("message") === 0) {
      port.on("message", (/** @type {[string]} */ [name, ...args]) => events.emit(name, ...args));
      // A process does not wait for signals.
      port.unref();
    }
    main.ask("relay", event, wanted);
  };
  /** @type {(wanted: boolean) => (event: string | symbol) => void} */
  const change = (wanted) => (event) => {
    if (typeof event !== "string" || events.listenerCount(event) > 0) return;
    if (event.startsWith("SIG")) relay(event, wanted);
    if (event !== "message" || !process.send) return;
    relay("disconnect", wanted);
    relay("message", wanted);
    if (wanted) port.ref();
    else port.unref();
  };
  events.on("disconnect", () => port.unref());
  events.on("newListener", change(true)).on("removeListener", change(false));
}

/**
 * What the program printed must be out before anything else can write to the same place, or end the process.
 * @param {() => void} settle
 */
function keepOutputInOrder(settle) {
  before(require("node:fs"), WRITERS, settle);
  before(process, /^(abort|kill)$/, settle);

  // Loading `child_process` takes milliseconds, so that is left until somebody asks for it.
  let guarded = false;
  const onLoad = (/** @type {unknown} */ name) => {
    if (guarded || (name !== "child_process" && name !== "node:child_process")) return;
    guarded = true;
    before(require("node:child_process"), STARTERS, settle);
  };
  before(require("node:module"), /^_load$/, onLoad);
  before(process, /^getBuiltinModule$/, onLoad);
}
