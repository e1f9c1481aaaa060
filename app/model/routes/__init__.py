"""Walks on a drawn floor. Each module builds on the one before: ground, zones, sight_lines, walks."""
