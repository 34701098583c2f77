"""How fast is ppl2js? `python -m benchmarks` measures it against WebPPL, full CPS and C."""
