"""Terms -> recurrences -> closed forms, and the sizes to solve next."""
