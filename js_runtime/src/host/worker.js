/** The worker thread: connects the session to Node, runs the program, and reports how it ended. */
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { runInThisContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";
import { prepareRuntime, runProgram, STACK_FRAMES, withoutRepeats } from "./compiled.js";
import { readData } from "./data-file.js";
import { isTerminal, shareDestination } from "./descriptors.js";
import { documentText, emptyDocument, recordInto } from "./document.js";
import { describeFailure, failureText, isModelError } from "./failure.js";
import { MainThread } from "./main-thread.js";
import { memoryIsShort } from "./memory.js";
import { OutputBuffer } from "./output-buffer.js";
import { actAsMainThread } from "./process.js";
import { progressReporter } from "./progress.js";
import { inputIsWithheld, saveResult } from "./report-folder.js";
import { refuseInput, replaceStandardStreams } from "./standard-streams.js";
import { Streams } from "./streams.js";
import { inlineEagerly, tuneOptimiser } from "./tuning.js";

/** @typedef {import("./launcher.js").Job} Job */

export function work() {
  /** @type {Job} */
  const job = workerData;
  const { script, manifest, line, seed, reportFolder } = job;
  const document = emptyDocument(manifest, seed);
  const main = new MainThread(/** @type {import("node:worker_threads").MessagePort} */ (parentPort));
  const streams = new Streams(
    new OutputBuffer(job.outputMemory),
    () => main.tell("watch"),
    () => process.exit(document.error ? 1 : 0),
  );

  /** @param {unknown} thrown */
  function record(thrown) {
    document.error = describeFailure(thrown, script, manifest);
    document.posteriors = [];
    document.value = undefined;
    process.exitCode = isModelError(thrown) && !line.json ? thrown.status : 1;
    return `${failureText(document.error)}\n`;
  }

  /** @param {unknown} thrown */
  function report(thrown) {
    const text = record(thrown);
    // `webppl` shows a failure in its output. One that goes to a file must not go unseen for that.
    if (manifest.standsIn === "webppl" && !shareDestination()) streams.out(text);
    if (!reportFolder) streams.error(text);
    if (process.env.PPL2JS_DEBUG && thrown instanceof Error) streams.error(`${thrown.stack}\n`);
  }

  function finish() {
    if (reportFolder) saveResult(reportFolder, documentPieces());
    else if (line.json) for (const piece of documentPieces()) streams.out(piece);
    streams.settle();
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
      streams.error(record(thrown));
    }
  });
  process.on("uncaughtException", (thrown) => {
    if (process.listenerCount("uncaughtException") === 1) fail(thrown);
  });
  process.argv = [process.execPath, script, ...(manifest.standsIn ? [] : [manifest.model]), ...line.args];
  actAsMainThread(main, job, () => streams.settle());
  const services = connect(job, streams, document);
  Error.stackTraceLimit = STACK_FRAMES;

  try {
    const data = readData(line.data ?? []);
    tuneOptimiser();
    const compiled = evaluate(job);
    runProgram(compiled, prepareRuntime(compiled, seed, { ...services, data }));
    streams.flush();
  } catch (thrown) {
    fail(thrown);
  }
}

/**
 * Gives the process its standard streams, and returns the session's services.
 * @param {Job} job
 * @param {Streams} streams
 * @param {import("./document.js").ResultDocument} document
 * @returns {Partial<import("./compiled.js").Session>}
 */
function connect({ script, manifest, line, reportFolder }, streams, document) {
  // The document holds the output only if it is to take the output's place.
  const outputIsKept = line.json && !reportFolder;
  const decoder = outputIsKept ? new (require("node:string_decoder").StringDecoder)() : null;
  /** @type {import("./standard-streams.js").Write} */
  const print = decoder
    ? (content) => {
        document.output += decoder.write(content);
      }
    : (content) => streams.out(content);
  /** @param {string} message */
  const complain = (message) => streams.error(`${message}\n`);
  /** @param {string} message */
  const warn = (message) => reportFolder || complain(`warning: ${message}`);
  const results = line.json
    ? recordInto(document, warn, print)
    : { warn: withoutRepeats(warn), write: print };
  const { write } = results;
  replaceStandardStreams(write, (content) => streams.error(content), outputIsKept);
  if (reportFolder && inputIsWithheld(reportFolder)) refuseInput();

  return {
    ...results,
    // In what `webppl --compile` writes, `argv` is made of the file's path and every word.
    ...(manifest.standsIn === "compiled"
      ? { model: script, args: ["--", ...line.args] }
      : { args: line.args }),
    note: manifest.standsIn ? (message) => write(`${message}\n`) : complain,
    complain,
    colours: manifest.standsIn !== null && isTerminal(1) && process.stdout.hasColors(),
    progress: progressReporter(streams, reportFolder),
    require: moduleLoader(script),
    memoryIsShort,
    expectLongRun: inlineEagerly,
  };
}

/**
 * Turns the functions' text back into functions. The program keeps its file's name and line numbers.
 * @param {Job} job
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
    if (name.startsWith("node:")) return require(name);
    const beside = createRequire(resolve(script));
    try {
      beside.resolve(name);
    } catch {
      return createRequire(resolve("index.js"))(name);
    }
    return beside(name);
  };
}
