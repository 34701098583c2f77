// Runs the compiled model away from the page's thread, and sends back a summary of its posterior.
import { run } from "./model.js";

const BINS = 50;

self.onmessage = ({ data: { flips, samples } }) => {
  try {
    const started = performance.now();
    const [posterior] = run({ args: [samples], data: { flips } }).posteriors;
    const milliseconds = performance.now() - started;
    self.postMessage({ flips, milliseconds, logZ: posterior.log_z, ...summarise(posterior) });
  } catch (error) {
    self.postMessage({ error: error.message });
  }
};

function summarise({ samples, log_weights }) {
  const draws = samples.map((value, i) => ({ value, weight: Math.exp(log_weights[i]) }));
  draws.sort((a, b) => a.value - b.value);
  const densities = new Array(BINS).fill(0);
  let [mean, favoursHeads, total, low, high] = [0, 0, 0, 0, 0];
  for (const { value, weight } of draws) {
    densities[Math.min(BINS - 1, Math.floor(value * BINS))] += weight * BINS;
    mean += value * weight;
    if (value > 0.5) favoursHeads += weight;
    if (total < 0.05) low = value;
    if (total < 0.95) high = value;
    total += weight;
  }
  return { densities, mean, favoursHeads, low, high };
}
