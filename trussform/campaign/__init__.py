"""A campaign without its machinery: what to solve, and what the solves amount to."""
