"""From the lines and text of a DXF or PDF plan to its walls, doors, rooms and floors."""
