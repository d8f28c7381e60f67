"""Reductions, tree searches, enumeration, and the choice among them."""
