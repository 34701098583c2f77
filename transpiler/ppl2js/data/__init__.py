"""A user's data, from files and from Python, as the values that become names in a program.

`sources` gathers the names. A table's column or a tree stays unread until a front end says, in `inputs`,
that the program uses it, and how.
"""

from ppl2js.data.sources import DataLike, as_data, read_data

__all__ = ["DataLike", "as_data", "read_data"]
