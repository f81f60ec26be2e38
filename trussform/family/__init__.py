"""File -> Family -> the Truss of one size."""
