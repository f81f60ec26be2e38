"""Proofs of formulas for all sizes: the certificate, its checker, and their finder."""
