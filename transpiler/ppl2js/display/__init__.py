"""Showing samples: as text, as plots, and to ArviZ."""
