"""What the inspector reads: the sandbox's records, a page at a time."""
