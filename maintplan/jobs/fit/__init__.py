"""`fit`: from records to lifetimes."""
