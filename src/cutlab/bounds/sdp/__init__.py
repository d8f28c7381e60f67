"""The semidefinite bound with hypermetric inequalities, for two or more parts with sizes.

Points are unit vectors: equal within a part, and at the inner product -1/(k - 1) across parts
(Frieze and Jerrum). An augmented Lagrangian over a low-rank factor of their Gram matrix X finds
multipliers, and one eigenvalue turns any multipliers into a valid bound.
"""
