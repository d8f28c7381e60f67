"""Bounds that count pairs, neighbours or components, in near-linear time."""
