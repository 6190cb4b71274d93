"""The steps over a plant, and the commands that are doors to them."""
