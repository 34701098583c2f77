/** Progress: in a file or as lines for a parent process that asks, or as a bar on a terminal. */
import { isTerminal, mayBeTerminal } from "./descriptors.js";
import { progressSaver } from "./report-folder.js";

const REPORT_EVERY_MS = 100;
const BAR_AFTER_MS = 1000;
const BAR_WIDTH = 30;

/**
 * @param {import("./streams.js").Streams} streams
 * @param {string | null} reportFolder
 * @returns {((fraction: number) => void) | null} Null if nobody is watching.
 */
export function progressReporter(streams, reportFolder) {
  if (process.env.PPL2JS_PROGRESS === "1") {
    const asLine = (/** @type {number} */ fraction) =>
      streams.error(`progress ${Number(fraction.toFixed(4))}\n`);
    return throttled(0, reportFolder ? progressSaver(reportFolder) : asLine);
  }
  if (process.env.TERM === "dumb" || !mayBeTerminal(2)) return null;
  return throttled(BAR_AFTER_MS, (fraction) => {
    if (!isTerminal(2)) return;
    const filled = Math.round(fraction * BAR_WIDTH);
    streams.status(`${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${Math.floor(100 * fraction)}%`);
  });
}

/**
 * @param {number} delay Milliseconds before the first report.
 * @param {(fraction: number) => void} report
 * @returns {(fraction: number) => void}
 */
function throttled(delay, report) {
  let due = Date.now() + delay;
  return (fraction) => {
    const now = Date.now();
    if (now < due) return;
    due = now + REPORT_EVERY_MS;
    report(fraction > 0 ? Math.min(fraction, 1) : 0);
  };
}
