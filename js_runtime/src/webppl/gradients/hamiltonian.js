// Loading this adds NUTS to WebPPL's methods, and the kernels that HMC is made of.

import { ModelError } from "../../errors.js";
import { ByAddress } from "../../inference/chains/matching.js";
import { discreteStep } from "../../inference/hamiltonian/discrete.js";
import { hmcKernel } from "../../inference/hamiltonian/hmc.js";
import { NUTS_DEFAULTS, Nuts } from "../../inference/hamiltonian/nuts.js";
import { session } from "../../session.js";
import { DEFAULTS } from "../infer-options.js";
import { chain, compiled, KERNELS, METHODS, variant } from "../methods.js";
import "./charts.js";

const { kernel: _, ...CHAIN } = DEFAULTS.MCMC;
DEFAULTS.NUTS = { ...CHAIN, samples: 1000, ...NUTS_DEFAULTS };

METHODS.NUTS = (entries, settings) => {
  const tuning = /** @type {typeof NUTS_DEFAULTS} */ (settings);
  return chain(
    "NUTS",
    compiled(entries.lightweight, entries),
    new ByAddress(),
    settings,
    (model, options) => new Nuts(model, variant(entries.gradient), options, tuning),
  );
};

/** @type {(stepsDiscrete: boolean) => (typeof KERNELS)[string]} */
const hmc = (stepsDiscrete) => (engine, differentiated, given) => {
  const { steps = 5, stepSize = 0.1, ...others } = given;
  for (const name in others) session.warn(`HMC has no option \`${name}\`; it has \`steps\` and \`stepSize\``);
  if (!(steps >= 1 && steps < Infinity))
    throw new ModelError(`HMC's \`steps\` must be at least 1, not ${steps}`);
  if (!(stepSize > 0 && stepSize < Infinity)) {
    throw new ModelError(`HMC's \`stepSize\` must be above 0, not ${stepSize}`);
  }
  return hmcKernel(engine, variant(differentiated), { steps, stepSize, stepsDiscrete });
};

KERNELS.HMC = hmc(true);
KERNELS.HMConly = hmc(false);
KERNELS.MH = (engine) => (trace, fixed) => discreteStep(engine, trace, fixed);
