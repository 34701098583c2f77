"""How large a program may be. `docs/cli.md` states these figures to users."""

MAX_SOURCE_BYTES = 64 * 2**20
"""The size of one source file."""

MAX_DATA_BYTES = 256 * 2**20
"""The size of one data file. V8 holds no string above 512 MB."""

MAX_NESTING = 5000
"""The depth of brackets within brackets."""

MAX_INCLUDES = 1000
"""The number of files that one program includes."""
