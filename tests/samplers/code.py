"""Source text in both languages at once."""

import re
from typing import NamedTuple


class Code(NamedTuple):
    webppl: str
    coreppl: str

    def __call__(self, *arguments):
        """Fills in $0, $1 and so on with code, names or numbers."""

        def fill(side):
            return re.sub(r"\$(\d)", lambda mark: literal(arguments[int(mark[1])])[side], self[side])

        return Code(fill(0), fill(1))


def literal(value):
    """A Python value as code. A string is a name, a list a sequence and a dict a record."""
    match value:
        case Code():
            return value
        case bool():
            return literal(str(value).lower())
        case list():
            return Code("[$0]", "[$0]")(joined(", ", value))
        case dict():
            fields = [Code("$0: $1", "$0 = $1")(*field) for field in value.items()]
            return Code("{$0}", "{$0}")(joined(", ", fields))
        case float() if value < 0:
            return literal(f"({value})")
    return Code(str(value), str(value))


def joined(separator, parts):
    return Code(*(separator.join(literal(part)[side] for part in parts) for side in (0, 1)))


NOTHING = Code("", "")
CHOOSE = Code("($0 ? $1 : $2)", "(if $0 then $1 else $2)")
LET = Code("var $0 = $1;\n", "let $0 = $1 in\n")
RETURN = Code("return $0;", "$0")
DRAW = Code("sample($0)", "(assume $0)")
FLIP = Code("flip($0)", "(assume (Bernoulli $0))")
