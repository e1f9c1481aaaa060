"""Tables that edit like a spreadsheet: what a grid shows, and what typing or pasting in it changes."""
