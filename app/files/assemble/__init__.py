"""Stage 4: puts the tables that were read together into a project."""
