"""Limits, AHP, the goal program and sweeps."""
