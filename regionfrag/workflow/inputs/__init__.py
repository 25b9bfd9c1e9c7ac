"""Everything that a region names, read and checked."""
