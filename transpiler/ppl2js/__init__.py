"""ppl2js: a compiler from probabilistic programs to JavaScript."""
