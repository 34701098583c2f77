/** The worker thread: connects the session to Node, runs the program, and reports how it ended. */
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { runInThisContext } from "node:vm";
import { workerData } from "node:worker_threads";
import { prepareRuntime, runProgram, STACK_FRAMES, withoutRepeats } from "./compiled.js";
import { readDataFile } from "./data-file.js";
import { documentText, emptyDocument, recordInto } from "./document.js";
import { describeFailure, failureText, isModelError } from "./failure.js";
import { memoryIsShort } from "./memory.js";
import { progressReporter } from "./progress.js";
import { Streams, shareDestination } from "./streams.js";
import { inlineEagerly } from "./tuning.js";

export function work() {
  /** @type {import("./launcher.js").Job} */
  const job = workerData;
  const { script, manifest, line, seed } = job;
  const require = moduleLoader(script);
  const document = emptyDocument(manifest, seed);
  const streams = new Streams(() => process.exit(document.error ? 1 : 0));

  /** @param {string} message */
  const warn = (message) => streams.error(`warning: ${message}\n`);
  /** @param {string} message */
  const complain = (message) => streams.error(`${message}\n`);
  const services = {
    // In what `webppl --compile` writes, `argv` is made of the file's path and every word.
    ...(manifest.standsIn === "compiled"
      ? { model: script, args: ["--", ...line.args] }
      : { args: line.args }),
    write: (/** @type {string} */ text) => streams.out(text),
    warn: withoutRepeats(warn),
    note: manifest.standsIn ? (/** @type {string} */ message) => streams.out(`${message}\n`) : complain,
    complain,
    progress: progressReporter(streams, require),
    require,
    memoryIsShort: () => memoryIsShort(require),
    expectLongRun: () => inlineEagerly(require),
    ...(line.json && recordInto(document, warn)),
  };

  /** @param {unknown} thrown */
  function report(thrown) {
    document.error = describeFailure(thrown, script, manifest);
    document.posteriors = [];
    document.value = undefined;
    const text = `${failureText(document.error)}\n`;
    // `webppl` shows a failure in its output. One that goes to a file must not go unseen for that.
    if (manifest.standsIn === "webppl" && !shareDestination()) streams.out(text);
    streams.error(text);
    if (process.env.PPL2JS_DEBUG && thrown instanceof Error) streams.error(`${thrown.stack}\n`);
    process.exitCode = isModelError(thrown) && !line.json ? thrown.status : 1;
  }

  function finish() {
    if (line.json) for (const piece of documentPieces()) streams.out(piece);
    streams.flush();
    streams.clearStatus();
  }

  function documentPieces() {
    try {
      return documentText(document);
    } catch (thrown) {
      report(thrown);
      return documentText(document);
    }
  }

  /** @param {unknown} thrown */
  function fail(thrown) {
    report(thrown);
    process.exit();
  }

  // A WebPPL program has Node's rights: it may call `process.exit`, or leave a callback that prints or throws.
  process.on("exit", () => {
    try {
      finish();
    } catch (thrown) {
      report(thrown);
    }
  });
  process.on("uncaughtException", fail);
  process.argv = [process.execPath, script, ...(manifest.standsIn ? [] : [manifest.model]), ...line.args];
  redirect("stdout", services.write, require);
  redirect("stderr", (text) => streams.error(text), require);
  Error.stackTraceLimit = STACK_FRAMES;

  try {
    const data = line.dataFile === undefined ? {} : readDataFile(line.dataFile);
    const compiled = evaluate(job);
    runProgram(compiled, prepareRuntime(compiled, seed, { ...services, data }));
    streams.flush();
  } catch (thrown) {
    fail(thrown);
  }
}

/**
 * Turns the functions' text back into functions. The program keeps its file's name and line numbers.
 * @param {import("./launcher.js").Job} job
 * @returns {import("./compiled.js").Compiled}
 */
function evaluate({ script, program, bundles, manifest }) {
  /** @type {(text: string, filename: string, line: number) => any} */
  const compile = (text, filename, line) =>
    runInThisContext(`"use strict";(\n${text})`, { filename, lineOffset: line - 1, displayErrors: false });
  return {
    program: compile(program, script, manifest.firstLine),
    bundles: Object.fromEntries(
      Object.entries(bundles).map(([name, text]) => [name, compile(text, `ppl2js:${name}`, 0)]),
    ),
    manifest,
  };
}

/**
 * Looks for a module beside the compiled file, then in the working folder.
 * @param {string} script
 * @returns {(name: string) => any}
 */
function moduleLoader(script) {
  return (name) => {
    const beside = createRequire(resolve(script));
    try {
      beside.resolve(name);
    } catch {
      return createRequire(resolve("index.js"))(name);
    }
    return beside(name);
  };
}

/**
 * Sends one of the process's streams, and so the real `console`, through the same channel as the session.
 * @param {"stdout" | "stderr"} name
 * @param {(text: string) => void} write
 * @param {(name: string) => any} require
 */
function redirect(name, write, require) {
  /** @type {import("node:stream").Writable | undefined} */
  let stream;
  /** @type {import("node:stream").WritableOptions} */
  const options = {
    write(chunk, _encoding, done) {
      write(chunk.toString());
      done();
    },
  };
  Object.defineProperty(process, name, {
    configurable: true,
    get: () => (stream ??= new (require("node:stream").Writable)(options)),
  });
}
