"""A file's bytes are unpacked, decoded and split into sheets of cells."""
