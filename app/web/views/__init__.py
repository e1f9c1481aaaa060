"""What a page shows, worked out from the project, so that routes and templates stay thin."""
