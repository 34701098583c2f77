"""The passes that only make a program faster. Any of them may be left out, and no seed gives other draws."""
