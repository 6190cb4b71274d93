"""Weibull lifetimes from thin records: a grid, weighed by a prior that the parts share."""
