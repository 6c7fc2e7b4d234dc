"""Talking to a user's own account: copying its programme, and finding out its quirks."""
