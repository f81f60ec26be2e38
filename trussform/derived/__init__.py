"""Formulas made from other formulas, with no new solves."""
