"""Layouts as floor-by-floor pictures. Geometry is worked out here; templates/drawing writes the SVG."""
