"""The CorePPL front end: text → `parser` → `checker` → `lowering` → the core language."""

from ppl2js.frontend.coreppl.program import lower

__all__ = ["lower"]
