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
  const { addWeight, bounce, checkpoint, drawBeta, runModel, scoreBernoulli, seqHead, seqLength, seqOf, seqTail,
    stackIsDeep } = runtime;

  function observeAll(bias, k, tosses) {
    if (stackIsDeep()) return bounce(observeAll, undefined, bias, k, tosses);
    if (seqLength(tosses) === 0) return k.resume(undefined);
    const t = seqHead(tosses);
    addWeight(scoreBernoulli(t, bias));
    return checkpoint({ resume: observeAll_next, tosses, bias, k }, 1);
  }

  function observeAll_next() {
    if (stackIsDeep()) return bounce(observeAll_next, this);
    const { tosses, bias, k } = this;
    return observeAll(bias, k, seqTail(tosses));
  }

  function model_next() {
    if (stackIsDeep()) return bounce(model_next, this);
    const { k, bias } = this;
    return k.resume(bias);
  }

  const t = { options: { method: "smc-bpf", strategy: "manualFilter", particles: 5000 }, type: { root: { kind: "Float" },
    variants: [] }, printSamples: true, printAcceptRate: false };
  const tosses = seqOf([true, true, false, true]);

  function model(k) {
    if (stackIsDeep()) return bounce(model, undefined, k);
    const bias = drawBeta(2, 2);
    return observeAll(bias, { resume: model_next, k, bias }, tosses);
  }

  runModel(t, { manualFilter: model });
}
