"""Files that are written whole, carry a format version and hold no pickle."""
