"""`plan`: a whole plant, from its exports."""
