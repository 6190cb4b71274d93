"""When to replace a part, and how many spares to order."""

__version__ = "1.0.0"
