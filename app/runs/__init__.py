"""One run: project to problem to solver to outcome."""
