"""The finder of certificates. Nothing here is trusted: the checker decides what has been proved."""
