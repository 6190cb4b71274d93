"""Results as text, JSON, CSV, workbooks, charts and HTML. Nothing here decides anything."""
