"""A whole plant's plan on the screen, and as a pack to hand over."""
