"""How text, JSON, numbers and times are read and written, whoever sends them."""
