"""Running compiled programs under Node, and reading the result document that each chain prints."""
