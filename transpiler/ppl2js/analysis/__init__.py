"""Analyses of the core language. They change nothing."""
