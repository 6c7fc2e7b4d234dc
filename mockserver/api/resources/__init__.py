"""One module for each of the vendor's resources, with its models and operations."""
