"""The commands on one part."""
