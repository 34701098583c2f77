/** A chain ends with the Python process that started it, even one that was killed and could not say so. */
import { rmSync } from "node:fs";

const POLL_MILLISECONDS = 200;

/**
 * On the main thread, which is idle while the program runs.
 * @param {string} folder The owner's, which nobody else would remove.
 */
export function endWithOwner(folder) {
  const owner = Number(process.env.PPL2JS_OWNER);
  delete process.env.PPL2JS_OWNER;
  if (!owner) return;
  // A dead owner keeps its number until it is waited for, but its children get a new parent at once.
  // On Windows, or under a script that wraps Node, only the number tells.
  const parent = process.ppid;
  setInterval(() => {
    if (process.ppid === parent && exists(owner)) return;
    try {
      rmSync(folder, { recursive: true, force: true });
    } finally {
      process.kill(process.pid, "SIGKILL");
    }
  }, POLL_MILLISECONDS).unref();
}

/** @param {number} pid */
function exists(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code !== "ESRCH";
  }
}
