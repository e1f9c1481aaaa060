"""Flows from visit logs and pathways. Only totals leave this package."""
