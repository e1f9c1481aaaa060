"""Sheets of cells, and the numbers and units in them. Every stage uses these."""
