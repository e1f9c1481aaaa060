"""What the floor plan editor and the route page show. templates/plan writes it out."""
