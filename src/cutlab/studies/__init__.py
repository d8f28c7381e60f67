"""Experiments, tables and plots."""
