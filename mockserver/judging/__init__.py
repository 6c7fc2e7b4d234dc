"""Judging an app by its calls: what it left unfinished, and how it met a failure."""
