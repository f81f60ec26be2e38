"""The checker of certificates. It is the only part of a proof that has to be trusted.

It shares the reader of family files and the parser of expressions with the rest of Trussform, and
nothing else. It never samples: each step is an identity or an inequality on a whole cone of sizes.
"""

from trussform.proof.checker.verdict import Verdict, check

__all__ = ["Verdict", "check"]
