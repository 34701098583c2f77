"""Are the answers right? `python -m comparisons` checks them against the real WebPPL."""
