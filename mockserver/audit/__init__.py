"""Checks of an order's arithmetic, and the converter for tax-inclusive orders."""
