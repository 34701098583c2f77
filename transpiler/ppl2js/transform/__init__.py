"""Rewrites of the core language, one pass a file."""
