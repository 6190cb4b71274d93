"""A parts list: one part a row, with a config of defaults for what a row leaves empty."""
