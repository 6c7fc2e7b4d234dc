"""One isolated world for each API key, and the registry of them."""
