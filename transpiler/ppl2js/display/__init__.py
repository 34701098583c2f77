"""Showing a run: its progress, and its results as text, plots and pages, and to other libraries."""
