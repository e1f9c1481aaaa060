"""Stage 3: reads each table as it was meant."""
