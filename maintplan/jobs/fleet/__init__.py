"""The commands on a fleet."""
