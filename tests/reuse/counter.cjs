// A package with hidden state.

let calls = 0;

exports.next = () => ++calls;
exports.twice = (n) => 2 * n;
exports.open = () => ({ log: exports.next });
