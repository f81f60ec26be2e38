"""Exact work on SymPy expressions: their values, signs, series and asymptotes."""
