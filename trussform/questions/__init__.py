"""What a user asks of a formula: its value, its optimum, and whether a claim equals it."""
