"""A plant, and the maths that turns its events into lives. Nothing here knows of a file."""
