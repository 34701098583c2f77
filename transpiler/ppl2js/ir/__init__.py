"""The core language: its terms, printer and checker."""
