"""Schemas, YAML, tables and durations: the only place that reads files or doubts a value."""
