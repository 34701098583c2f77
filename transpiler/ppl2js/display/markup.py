"""HTML as a tree. Text enters only as a node's text or an attribute's value, so none can become markup."""

import base64
import re
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, tostring

Content = Element | str | None

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_UNSHOWABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def showable(text: str) -> str:
    """Text without a terminal's colours, and with U+FFFD for what XML or UTF-8 cannot hold."""
    return _UNSHOWABLE.sub("\ufffd", _COLOUR_CODE.sub("", text))


def tag(name: str, /, *contents: Content, **attributes: str) -> Element:
    """`name` may have a class after a dot, as in `p.note`."""
    name, _, style = name.partition(".")
    given = {key.replace("_", "-"): showable(value) for key, value in attributes.items()}
    element = Element(name, {"class": style, **given} if style else given)
    for content in contents:
        if isinstance(content, Element):
            element.append(content)
        elif content and len(element):
            element[-1].tail = (element[-1].tail or "") + showable(content)
        elif content:
            element.text = (element.text or "") + showable(content)
    return element


def image(svg: bytes, description: str) -> Element:
    """As an image, an SVG can run nothing and load nothing, and its styles stay its own."""
    return tag("img", src=f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}", alt=description)


def table(head: Sequence[str], rows: Iterable[Sequence[Content]], numeric: Sequence[bool]) -> Element:
    def line(cell: str, contents: Sequence[Content]) -> Element:
        pairs = zip(contents, numeric, strict=True)
        return tag("tr", *(tag(f"{cell}.number" if right else cell, content) for content, right in pairs))

    heading = tag("thead", line("th", head)) if any(head) else None
    return tag("div.table", tag("table", heading, tag("tbody", *(line("td", row) for row in rows))))


def bar(fraction: float) -> Element:
    return tag("span.bar", tag("span", style=f"width:{fraction:.1%}"))


def html(element: Element) -> str:
    return tostring(element, encoding="unicode", method="html")
