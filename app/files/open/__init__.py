"""Stage 1: bytes in; sheets of cells, a whole project or a picture out."""
