"""The view of a fit."""
