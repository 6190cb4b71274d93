"""Many parts under one budget."""
