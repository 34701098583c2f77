// let tosses = [true, true, false, true]
// mexpr
// let bias = assume (Beta 2. 2.) in
// recursive let observeAll = lam tosses.
//   if null tosses then () else
//     observe (head tosses) (Bernoulli bias);
//     resample;
//     observeAll (tail tosses)
// in
// observeAll tosses;
// bias

function program(runtime) {
  const { addWeight, bounce, checkpoint, drawClosedBeta, frameSite, runModel, scoreBernoulli, seqHead, seqLength,
    seqOf, seqTail, stackIsDeep } = runtime;

  function observeAll(bias, k, tosses) {
    if (stackIsDeep()) return bounce(observeAll, undefined, bias, k, tosses);
    if (seqLength(tosses) === 0) return k.resume(undefined);
    const observed = seqHead(tosses);
    addWeight(scoreBernoulli(observed, bias));
    return checkpoint(repeats(tosses, bias, k) ? site.again() : site.made({ resume: observeAll_after_resample, tosses,
      bias, k }), 1);
  }

  function observeAll_after_resample() {
    if (stackIsDeep()) return bounce(observeAll_after_resample, this);
    const { tosses, bias, k } = this;
    return observeAll(bias, k, seqTail(tosses));
  }

  function model_after_observeAll() {
    if (stackIsDeep()) return bounce(model_after_observeAll, this);
    const { k, bias } = this;
    return k.resume(bias);
  }

  const site = frameSite();

  function repeats(tosses, bias, k) {
    const { latest } = site;
    if (latest === undefined) return false;
    if (tosses ? latest.tosses !== tosses : !Object.is(latest.tosses, tosses)) return false;
    if (bias ? latest.bias !== bias : !Object.is(latest.bias, bias)) return false;
    if (k ? latest.k !== k : !Object.is(latest.k, k)) return false;
    return true;
  }

  const options = { options: { method: "smc-bpf", strategy: "manualFilter", particles: 5000 }, type: { root: { kind: "Float" },
    variants: [] }, printSamples: true, printAcceptRate: false };
  const tosses = seqOf([true, true, false, true]);

  function model(k) {
    if (stackIsDeep()) return bounce(model, undefined, k);
    const bias = drawClosedBeta(2, 2);
    return observeAll(bias, { resume: model_after_observeAll, k, bias }, tosses);
  }

  runModel(options, { manualFilter: model });
}
