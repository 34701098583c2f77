"""The pictures of a program's `viz` calls, from what the result document records of them."""
