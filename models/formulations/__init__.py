"""One Pyomo formulation a module."""
