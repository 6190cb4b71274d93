"""A plant's plant.yaml, and the exports that it names."""
