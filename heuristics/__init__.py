"""Constructions, local searches and metaheuristics."""
