"""From scenario files to a validated model, and from that to starting state."""
