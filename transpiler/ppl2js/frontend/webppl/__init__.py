"""The WebPPL front end.

`parse` reads the text, `scopes` and `ordering` resolve names and order definitions, and `statements`,
`expressions`, `calls`, `probability` and `inference` lower the result. `library/` is written in WebPPL.
"""

from ppl2js.frontend.webppl.program import lower

__all__ = ["lower"]
