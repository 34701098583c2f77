/** The host under Node. One bundle serves both threads: `launch` on the main one starts `work` on the other. */
export { launch } from "./launcher.js";
export { work } from "./worker.js";
