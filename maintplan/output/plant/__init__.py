"""The views of a parts list and a schedule."""
