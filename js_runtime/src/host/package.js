/** The host inside the real WebPPL, which loads the compiled file as a package's header. */
import { createRequire } from "node:module";
import { ModelError } from "../errors.js";
import { readCommandLine } from "./command-line.js";
import { chooseSeed, prepareRuntime, STACK_FRAMES, withoutRepeats } from "./compiled.js";
import { describeFailure, failureText, isModelError } from "./failure.js";

/**
 * @param {import("./compiled.js").Compiled} compiled
 * @param {string} script The header's path.
 * @param {any} env WebPPL's shared state, with its `sample` and `factor`.
 * @returns {{model: Function}} What WebPPL makes global.
 */
export function header(compiled, script, env) {
  /**
   * WebPPL would show our failures at a line of the compiled file. Its own are left to it.
   * @param {(...args: any[]) => any} step
   * @returns {(a?: unknown, b?: unknown, c?: unknown, d?: unknown) => any}
   */
  const guarded = (step) => (a, b, c, d) => {
    try {
      return step(a, b, c, d);
    } catch (thrown) {
      const failure = describeFailure(thrown, script, compiled.manifest);
      if (failure.file === null && !isModelError(thrown)) throw thrown;
      console.error(failureText(failure));
      process.exit(1);
    }
  };

  /**
   * The model goes on when WebPPL's trampoline calls what its continuation returned.
   * @param {"sample" | "factor"} name
   * @returns {(s: unknown, k: Function, a: string, operand: unknown, options: unknown) => unknown}
   */
  const leaveBy = (name) => (s, k, a, operand, options) => {
    const resume = (/** @type {unknown} */ store, /** @type {unknown} */ value) => {
      const next = k(store, value);
      return typeof next === "function" ? guarded(next) : next;
    };
    return env[name](s, resume, a, operand, options);
  };

  return guarded(() => {
    Error.stackTraceLimit = Math.max(Error.stackTraceLimit, STACK_FRAMES);
    // The command is `webppl WORDS`, so its `--random-seed` also fixes the draws made here.
    const line = readCommandLine(process.argv.slice(2), "webppl");
    const runtime = prepareRuntime(compiled, chooseSeed(compiled.manifest, line.seed), {
      args: line.args.slice(1),
      write: (text) => process.stdout.write(text),
      warn: withoutRepeats((message) => console.error(`warning: ${message}`)),
      note: (message) => console.error(message),
      complain: (message) => console.error(message),
      require: createRequire(script),
    });
    runtime.hostIn({ __proto__: env, sample: leaveBy("sample"), factor: leaveBy("factor") });
    compiled.program(runtime);
    const start = runtime.hostedModel();
    const model = guarded((s, k, a, argument) => {
      if (argument === undefined) return guarded(start(s, k, a));
      throw new ModelError("a package's `model` takes no arguments", "compile the values in, with `--data`");
    });
    return { model };
  })();
}
