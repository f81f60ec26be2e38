"""Terms -> recurrences -> closed forms -> limits, and the sizes to solve next."""
