"""The views of one part."""
