// Loading this adds NUTS to CorePPL's methods.

import { baseOf, parametersOf } from "../../gradients/densities.js";
import { ByAddress } from "../../inference/chains/matching.js";
import { defineChart, simplex } from "../../inference/hamiltonian/charts.js";
import { defineListed } from "../../inference/hamiltonian/layout.js";
import { NUTS_DEFAULTS, Nuts } from "../../inference/hamiltonian/nuts.js";
import { SeqDirichlet } from "../distributions.js";
import { Empirical } from "../empirical.js";
import { METHODS } from "../infer.js";
import { seqArray, seqOf } from "../rope.js";
import { textOf } from "../text.js";

const DIRICHLET = simplex({
  lengthOf: ({ inner }) => inner.alphas.length,
  pack: seqOf,
  unpack: seqArray,
  concentrationsOf: (dist) => (dist === baseOf(dist) ? dist.inner.alphas : seqArray(parametersOf(dist)[0])),
});

defineChart(() => DIRICHLET, SeqDirichlet);
defineListed(Empirical);

METHODS.nuts = (differentiated, settings, _strategy, entries) => {
  const tuning = { ...NUTS_DEFAULTS, ...settings };
  if (typeof tuning.metric !== "string") tuning.metric = textOf(tuning.metric);
  const chain = { samples: settings.iterations, burn: tuning.burn + 1, stride: 1, scored: false };
  const options = { matcher: new ByAddress(), halts: true, ...chain };
  return new Nuts(entries.lightweight, differentiated, options, tuning);
};
