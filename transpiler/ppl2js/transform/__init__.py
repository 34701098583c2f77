"""The passes that a program needs, one a file. Those that it can do without are in `optimise`."""
