"""Customers and coupons from CSV files and workbooks. Most runs never import this."""
