/** The main thread: reads the command line and starts a worker, the only kind of thread whose stack can be set. */
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { Worker } from "node:worker_threads";
import { ModelError } from "../errors.js";
import { helpText, readCommandLine } from "./command-line.js";
import { chooseSeed } from "./compiled.js";
import { documentText, emptyDocument } from "./document.js";
import { describeFailure, failureText, MEMORY_HINT, OUT_OF_MEMORY } from "./failure.js";
import { resourceLimits } from "./memory.js";
import { writeFully } from "./streams.js";

/**
 * What the worker is sent. Functions cross as their text.
 * @typedef {object} Job
 * @property {string} script The compiled file's path.
 * @property {string} program
 * @property {Record<string, string>} bundles
 * @property {import("./compiled.js").Manifest} manifest
 * @property {import("./command-line.js").CommandLine} line
 * @property {number} seed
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

  /** @param {unknown} thrown */
  function fail(thrown) {
    document.error = describeFailure(explainWorkerError(thrown), script, manifest);
    writeFully(2, `${failureText(document.error)}\n`);
    process.exitCode = 1;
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
    const job = { script, program: `${program}`, bundles: texts, manifest, line, seed: document.seed };
    // Claiming the worker's streams keeps Node from opening this thread's, which makes pipes non-blocking.
    const options = { eval: true, stdout: true, stderr: true, resourceLimits: resourceLimits() };
    new Worker(`(${host})(require).work()`, { ...options, workerData: job })
      .on("error", fail)
      .on("exit", (status) => {
        process.exitCode ??= status;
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
        "its stack takes 1 GB of address space, so raise any limit set by `ulimit -v`",
      );
    default:
      return thrown;
  }
}
