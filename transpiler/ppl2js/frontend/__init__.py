"""Source languages. Each lowers a program to the core language of `ppl2js.ir`."""
