"""The rules of the loyalty programme. No HTTP, SQL or wall clock."""
