/** The main thread: reads the command line and starts a worker, the only kind of thread whose stack can be set. */
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { SHARE_ENV, Worker } from "node:worker_threads";
import { ModelError } from "../errors.js";
import { helpText, readCommandLine } from "./command-line.js";
import { chooseSeed } from "./compiled.js";
import { writeFully } from "./descriptors.js";
import { documentText, emptyDocument } from "./document.js";
import { describeFailure, failureText, MEMORY_HINT, OUT_OF_MEMORY } from "./failure.js";
import { serve } from "./main-thread.js";
import { resourceLimits, stackSize } from "./memory.js";
import { OutputBuffer } from "./output-buffer.js";
import { endWithOwner } from "./owner.js";
import { saveResult, takeReportFolder } from "./report-folder.js";

/**
 * What the worker is sent. Functions cross as their text.
 * @typedef {object} Job
 * @property {string} script The compiled file's path.
 * @property {string} program
 * @property {Record<string, string>} bundles
 * @property {import("./compiled.js").Manifest} manifest
 * @property {import("./command-line.js").CommandLine} line
 * @property {number} seed
 * @property {string | null} reportFolder
 * @property {boolean} forked Whether a parent started the process with a channel for messages.
 * @property {SharedArrayBuffer} outputMemory
 */

/**
 * @param {import("./compiled.js").Compiled} compiled A very deeply nested `program` comes as its text.
 * @param {Function} host The function that this bundle is wrapped in.
 */
export function launch({ program, manifest, bundles }, host) {
  const script = process.argv[1] ?? "-";
  const words = process.argv.slice(2);
  const document = emptyDocument(manifest, null);
  let json = !manifest.standsIn && words.includes("--json");
  const reportFolder = takeReportFolder();
  if (reportFolder) endWithOwner(reportFolder);
  const output = new OutputBuffer();

  /** @param {unknown} thrown */
  function fail(thrown) {
    document.error = describeFailure(explainWorkerError(thrown), script, manifest);
    process.exitCode = 1;
    if (reportFolder) return saveResult(reportFolder, documentText(document));
    writeFully(2, `${failureText(document.error)}\n`);
    if (json) writeFully(1, documentText(document).join(""));
  }

  try {
    // `ppl2js webppl` has become this process, so nobody else is left to remove its file.
    if (manifest.standsIn === "webppl") rmSync(script, { force: true });
    const line = manifest.standsIn
      ? { json, help: false, args: words }
      : readCommandLine(words, manifest.language);
    json = line.json;
    if (line.help) {
      writeFully(1, helpText(basename(script), manifest.model));
      return;
    }
    document.seed = chooseSeed(manifest, line.seed);
    const texts = Object.fromEntries(Object.entries(bundles).map(([name, bundle]) => [name, `${bundle}`]));
    /** @type {Job} */
    const job = {
      script,
      program: `${program}`,
      bundles: texts,
      manifest,
      line,
      seed: document.seed,
      reportFolder,
      forked: process.send !== undefined,
      outputMemory: output.memory,
    };
    const worker = new Worker(`(${host})(require).work()`, {
      eval: true,
      workerData: job,
      env: SHARE_ENV,
      resourceLimits: resourceLimits(),
      // Claiming the worker's streams keeps Node from opening this thread's, which makes pipes non-blocking.
      stdout: true,
      stderr: true,
      // Node would warn of a program that closes a standard descriptor.
      trackUnmanagedFds: false,
    });
    serve(worker, output);
    /** @type {unknown[]} */
    const failures = [];
    worker.on("error", (thrown) => failures.push(thrown));
    worker.on("exit", (status) => {
      process.exitCode = status;
      try {
        // A worker that ran out of memory had no chance to, and its handlers of `exit` may have printed.
        output.drain();
      } catch (thrown) {
        failures.push(thrown);
      }
      if (failures.length > 0) fail(failures[0]);
    });
  } catch (thrown) {
    fail(thrown);
  }
}

/** @param {any} thrown */
function explainWorkerError(thrown) {
  switch (thrown?.code) {
    case "ERR_WORKER_OUT_OF_MEMORY":
      return new ModelError(OUT_OF_MEMORY, MEMORY_HINT);
    case "ERR_WORKER_INIT_FAILED":
      return new ModelError(
        "cannot start the thread that runs the program",
        `its stack takes ${stackSize()} MB, so raise any limit set by \`ulimit -v\`, or lower PPL2JS_STACK_MB`,
      );
    default:
      return thrown;
  }
}
