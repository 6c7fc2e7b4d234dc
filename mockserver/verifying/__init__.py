"""Holding stubs and recordings to the API, with no server."""
