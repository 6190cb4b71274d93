"""Charts. Importing one imports matplotlib, so views do it only when asked to draw."""
