"""What every answer shares: templates, figures, the side bar and errors."""
