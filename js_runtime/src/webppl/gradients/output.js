// What prints or asserts sees plain values. Loading this replaces the entries of `console`, `assert` and `viz`.

import { byValue } from "../../gradients/values.js";
import { assertions as plainAssertions } from "../assertions.js";
import * as plainly from "../output.js";
import { print as plainPrint, viz as plainViz } from "../viz.js";

for (const functions of [plainly.modelConsole, plainAssertions, plainViz]) {
  for (const [name, f] of Object.entries(functions)) functions[name] = byValue(f);
}

export const assertions = byValue(plainAssertions);
export const display = byValue(plainly.display);
export const print = byValue(plainPrint);
export const report = byValue(plainly.report);
export const stopWith = byValue(plainly.stopWith);
export const viz = byValue(plainViz);
