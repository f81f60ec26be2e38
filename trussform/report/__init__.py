"""Formulas and trusses as text, LaTeX, code and figures."""
