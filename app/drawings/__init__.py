"""IFC, DXF, PDF and pictures in; outlines, walls, doors and links between floors out."""
