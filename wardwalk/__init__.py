"""Place a hospital's clinics so that patients walk less."""
