/**
 * The folder in which `ppl2js run` and the Python API (`running/process.py`) want the result and the progress.
 * That leaves the standard streams to the program and its children. Files serve where an inherited descriptor
 * would not: on Windows.
 */
import { closeSync, existsSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { writeFully } from "./descriptors.js";

/** The folder, if one was named. The program's own children must not find it. */
export function takeReportFolder() {
  const folder = process.env.PPL2JS_REPORT_FOLDER || null;
  delete process.env.PPL2JS_REPORT_FOLDER;
  return folder;
}

/**
 * Whether the parent has standard input that it did not copy to this chain.
 * @param {string} folder
 */
export function inputIsWithheld(folder) {
  return existsSync(join(folder, "input-withheld"));
}

/**
 * @param {string} folder
 * @param {string[]} pieces The document's text.
 */
export function saveResult(folder, pieces) {
  const descriptor = openSync(join(folder, "result.json"), "w");
  try {
    for (const piece of pieces) writeFully(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Each fraction overwrites the last with as many digits, so that a reader never finds the file cut short.
 * @param {string} folder
 * @returns {(fraction: number) => void}
 */
export function progressSaver(folder) {
  const descriptor = openSync(join(folder, "progress"), "w");
  return (fraction) => writeSync(descriptor, fraction.toFixed(4), 0);
}
