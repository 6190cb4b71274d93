"""Lifetime distributions, what follows from them, and fitting them to records."""
