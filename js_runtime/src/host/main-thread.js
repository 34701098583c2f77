/** What only the main thread can do, done on behalf of the program's. */
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";

/** @typedef {import("node:worker_threads").MessagePort} MessagePort */

/**
 * What the main thread does when asked.
 * @param {import("node:worker_threads").Worker} worker
 * @param {import("./output-buffer.js").OutputBuffer} buffer
 */
function services(worker, buffer) {
  /** @type {Map<string, (...args: unknown[]) => void>} */
  const relays = new Map();
  return {
    watch: () => buffer.watch(),
    /** @type {(method: string, args: unknown[]) => unknown} */
    call: (method, args) => Reflect.get(process, method).apply(process, args),
    /** @type {(name: string, value: unknown) => unknown} */
    assign: (name, value) => Reflect.set(process, name, value),
    /** @type {(event: string, wanted: boolean) => void} Starts or stops passing on a signal or a message. */
    relay(event, wanted) {
      const relay = relays.get(event) ?? ((...args) => worker.postMessage([event, ...args]));
      relays.set(event, relay);
      process.removeListener(event, relay);
      if (wanted) process.on(event, relay);
    },
  };
}

/** @typedef {keyof ReturnType<typeof services>} Service */

/**
 * On the main thread.
 * @param {import("node:worker_threads").Worker} worker
 * @param {import("./output-buffer.js").OutputBuffer} buffer
 */
export function serve(worker, buffer) {
  /** @type {Record<string, Function>} */
  const offered = services(worker, buffer);
  worker.on("message", ({ service, args, replyTo, answered }) => {
    let reply;
    try {
      reply = { value: offered[service](...args) };
    } catch (error) {
      // An error's own fields, such as `code`, do not cross with it.
      reply = { error, fields: { .../** @type {Error} */ (error) } };
    }
    if (!replyTo) return;
    replyTo.postMessage(reply);
    Atomics.store(answered, 0, 1);
    Atomics.notify(answered, 0);
  });
}

/** The main thread, as the program's thread sees it. */
export class MainThread {
  /** @param {MessagePort} port */
  constructor(port) {
    this.port = port;
  }

  /** @param {Service} service */
  tell(service) {
    this.port.postMessage({ service, args: [] });
  }

  /**
   * Waits for the service's result.
   * @param {Service} service
   * @param {unknown[]} args
   */
  ask(service, ...args) {
    const { port1: replies, port2: replyTo } = new MessageChannel();
    const answered = new Int32Array(new SharedArrayBuffer(4));
    this.port.postMessage({ service, args, replyTo, answered }, [replyTo]);
    Atomics.wait(answered, 0, 0);
    const { value, error, fields } = /** @type {{message: any}} */ (receiveMessageOnPort(replies)).message;
    replies.close();
    if (!error) return value;
    // The stack must be this thread's, to lead to the program's line.
    Error.captureStackTrace(error);
    throw Object.assign(error, fields);
  }
}
