"""Stage 2: finds the tables on each sheet, and decides which to use, and as what."""
