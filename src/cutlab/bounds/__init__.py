"""Combinatorial, spectral, semidefinite and Lagrangian bounds, and the ladder of them all."""
