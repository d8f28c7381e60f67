"""Graph and partition files, generators, and conversion from Python objects."""
