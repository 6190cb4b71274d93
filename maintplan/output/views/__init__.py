"""One module a result: what it looks like in every format."""
