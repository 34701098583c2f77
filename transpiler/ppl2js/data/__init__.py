"""A user's data, from files and from Python, as the JSON values that become names in a program."""

from ppl2js.data.reading import read_data
from ppl2js.data.values import DataLike, as_data

__all__ = ["DataLike", "as_data", "read_data"]
