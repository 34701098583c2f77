/** The host inside the real WebPPL, which loads the compiled file as a package's header. */
import { createRequire } from "node:module";
import { readCommandLine } from "./command-line.js";
import { chooseSeed, prepareRuntime, withoutRepeats } from "./compiled.js";
import { describeFailure, failureText } from "./failure.js";

/**
 * @param {import("./compiled.js").Compiled} compiled
 * @param {string} script The header's path.
 * @param {unknown} env WebPPL's shared state: its current coroutine and trampoline.
 * @returns {{model: Function}} What WebPPL makes global.
 */
export function header(compiled, script, env) {
  try {
    // The command is `webppl main.wppl ARGS`, so its `--random-seed` also fixes the draws made here.
    const line = readCommandLine(process.argv.slice(3), "webppl");
    const runtime = prepareRuntime(compiled, chooseSeed(compiled.manifest, line.seed), {
      args: line.args,
      write: (text) => process.stdout.write(text),
      warn: withoutRepeats((message) => console.error(`warning: ${message}`)),
      note: (message) => console.error(message),
      require: createRequire(script),
    });
    runtime.hostIn(env);
    compiled.program(runtime);
    return { model: runtime.hostedModel() };
  } catch (thrown) {
    console.error(failureText(describeFailure(thrown, script, compiled.manifest)));
    process.exit(1);
  }
}
