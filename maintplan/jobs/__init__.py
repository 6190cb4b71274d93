"""The commands, by subject. Each reads, calls the maths, explains, and returns a result."""
