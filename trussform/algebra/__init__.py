"""Expressions, from text to exact arithmetic. Nothing here knows about trusses."""
