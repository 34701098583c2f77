"""From the core language to a file of JavaScript."""
