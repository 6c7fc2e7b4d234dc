"""The file that a run leaves: its tests, and the requests of those that need explaining."""
