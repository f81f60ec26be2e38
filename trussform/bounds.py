"""Limits on what a user can ask for. They sit well above real use, and are checked up front."""

FILE_BYTES = 1_000_000
YAML_NODES = 200_000  # with aliases written out
YAML_DEPTH = 20
STATEMENT_CHARACTERS = 100_000
EXPRESSION_DEPTH = 100
EXPRESSION_NODES = 50_000  # with abbreviations written out
EXPONENT = 1_000  # of an expression with symbols
EXPANDED_TERMS = 20_000
DIGITS = 4_000  # of one number in a family file or a setting
RESULT_DIGITS = 100_000  # of a number met while a formula is evaluated
PARAMETERS = 6
SYMBOLS = 200
IRRATIONALS = 64  # distinct roots, sines and cosines in the geometry of one truss
BARS = 2_000_000  # in one truss; also its joints, supports, loads, and the steps of one statement
SOLVES = 100_000  # in one campaign

PROOF_BUDGET = 10_000

DEFAULT_BUDGET = 1_000  # solves
DEFAULT_PROOF_BUDGET = 30  # units of work, each about a second of one core
