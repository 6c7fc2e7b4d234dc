"""SQLite, which makes the sandboxes last when the server has `--db`."""
