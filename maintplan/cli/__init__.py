"""Options in, one library call, one view, an exit code."""
