"""Write figures into the marked places of a Markdown page.

A place is `<!-- table NAME -->` or `<!-- chart NAME -->`, and reaches to the next `<!-- end -->`.
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path

_PLACE = re.compile(r"(<!-- (table|chart) ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def filled(page: Path, tables: Mapping[str, str], charts: Mapping[str, Path]) -> str:
    def figure(place: re.Match[str]) -> str:
        opening, kind, name, closing = place.groups()
        if kind == "table" and name in tables:
            return f"{opening}\n{tables[name]}\n\n{closing}"
        if kind == "chart" and name in charts:
            link = Path(os.path.relpath(charts[name], page.parent)).as_posix()
            return f"{opening}\n![Chart of the {name} benchmark]({link})\n\n{closing}"
        return opening + closing

    return _PLACE.sub(figure, page.read_text(encoding="utf-8"))
