"""Pyomo formulations, their cuts, and the HiGHS adapter."""
