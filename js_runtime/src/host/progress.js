/** Progress on standard error: lines for a parent process that asks, or a bar on a terminal. */
import { fstatSync } from "node:fs";

const REPORT_EVERY_MS = 100;
const BAR_AFTER_MS = 1000;
const BAR_WIDTH = 30;

/**
 * @param {import("./streams.js").Streams} streams
 * @param {(name: string) => any} require
 * @returns {((fraction: number) => void) | null} Null if nobody is watching.
 */
export function progressReporter(streams, require) {
  if (process.env.PPL2JS_PROGRESS === "1") {
    return throttled(0, (fraction) => streams.error(`progress ${Number(fraction.toFixed(4))}\n`));
  }
  if (process.env.TERM === "dumb" || !fstatSync(2).isCharacterDevice()) return null;
  return throttled(BAR_AFTER_MS, (fraction) => {
    // Loaded this late because it brings in all of `net`, which a short run should not pay for.
    if (!require("node:tty").isatty(2)) return;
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
