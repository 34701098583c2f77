// Sends the flips to the worker, and draws the posterior that comes back. To try it, from the project's root:
//
//   ppl2js examples/browser/model.ppl --data examples/browser/flips.json --target browser
//   python3 -m http.server --bind 127.0.0.1 --directory examples/browser

const SAMPLES = 100_000;
const PLOT = { left: 16, width: 688, base: 264, height: 250 };

const element = (id) => document.getElementById(id);
const x = (bias) => PLOT.left + bias * PLOT.width;

const worker = new Worker("worker.js", { type: "module" });
let flips = [];
let running = false;

worker.onmessage = ({ data: result }) => {
  running = false;
  if (result.error) showError(result.error);
  // Clicks that came during a run are served by one more.
  else if (String(result.flips) !== String(flips)) update(flips);
  else showResult(result);
};
worker.onerror = () => {
  showError("model.js is missing. Compile it with:\n\nppl2js model.ppl --data flips.json --target browser");
};

element("heads").onclick = () => update([...flips, true]);
element("tails").onclick = () => update([...flips, false]);
element("clear").onclick = () => update([]);

drawAxis();
update((await (await fetch("flips.json")).json()).flips);
element("source").textContent = await (await fetch("model.ppl")).text();

function update(newFlips) {
  flips = newFlips;
  const coin = (heads) =>
    Object.assign(document.createElement("li"), {
      textContent: heads ? "H" : "T",
      className: heads ? "heads" : "tails",
    });
  element("flips").replaceChildren(...flips.map(coin));
  element("result").ariaBusy = "true";
  element("status").textContent = "running…";
  if (!running) worker.postMessage({ flips, samples: SAMPLES });
  running = true;
}

function showError(message) {
  Object.assign(element("error"), { textContent: message, hidden: false });
  element("result").hidden = true;
}

function showResult({ densities, mean, low, high, favoursHeads, logZ, milliseconds }) {
  element("mean").textContent = mean.toFixed(3);
  element("interval").textContent = `${low.toFixed(2)} to ${high.toFixed(2)}`;
  element("favours").textContent = `${(100 * favoursHeads).toFixed(0)}%`;
  element("log-z").textContent = logZ.toFixed(3);
  element("status").textContent = `${SAMPLES.toLocaleString("en")} samples in ${Math.round(milliseconds)} ms`;

  const curve = exactDensity(400);
  const scale = PLOT.height / Math.max(...densities, ...curve);
  const bar = (density, i) => {
    const [from, to] = [i / densities.length, (i + 1) / densities.length];
    return shape("rect", {
      x: x(from) + 1,
      y: PLOT.base - density * scale,
      width: x(to) - x(from) - 2,
      height: density * scale,
      class: to < low || from > high ? "tail" : "",
    });
  };
  element("bars").replaceChildren(...densities.map(bar));
  const points = curve.map((density, i) => `${x(i / (curve.length - 1))},${PLOT.base - density * scale}`);
  element("exact").setAttribute("d", `M${points.join("L")}`);
  element("result").ariaBusy = "false";
}

/** The model's prior is conjugate, so the samples can be held against Beta(2 + heads, 2 + tails). */
function exactDensity(steps) {
  const heads = flips.filter(Boolean).length;
  const tails = flips.length - heads;
  const heights = Array.from(
    { length: steps + 1 },
    (_, i) => (i / steps) ** (heads + 1) * (1 - i / steps) ** (tails + 1),
  );
  const area = heights.reduce((sum, height) => sum + height) / steps;
  return heights.map((height) => height / area);
}

function drawAxis() {
  element("axis").append(shape("line", { x1: x(0), x2: x(1), y1: PLOT.base, y2: PLOT.base }));
  for (const bias of [0, 0.25, 0.5, 0.75, 1]) {
    const label = shape("text", { x: x(bias), y: PLOT.base + 22 });
    label.textContent = bias;
    element("axis").append(
      shape("line", { x1: x(bias), x2: x(bias), y1: PLOT.base, y2: PLOT.base + 5 }),
      label,
    );
  }
}

function shape(name, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  return node;
}
