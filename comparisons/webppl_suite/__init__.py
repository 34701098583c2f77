"""WebPPL's own tests and examples, read from the installed package and run through ppl2js."""
