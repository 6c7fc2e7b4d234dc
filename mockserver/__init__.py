"""An unofficial, stateful, local emulator of the Gameball loyalty API v4."""
