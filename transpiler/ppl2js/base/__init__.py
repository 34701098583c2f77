"""What every stage needs, and that needs no stage: source text, errors, options and limits."""
