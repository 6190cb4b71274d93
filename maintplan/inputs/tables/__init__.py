"""The one way to read a table. Nothing here knows of maintenance.

`read(path, options, roles)` opens any kind of file, finds its header, applies the filters and gives
each role its column. The `Reader` that it returns gathers the questions, and gives one account.
"""

from maintplan.inputs.table_options import TableOptions
from maintplan.inputs.tables.reader import Reader, read
from maintplan.inputs.tables.roles import Column, Role, column
from maintplan.inputs.tables.table import Cell, Table, as_text

__all__ = [
    "Cell",
    "Column",
    "Reader",
    "Role",
    "Table",
    "TableOptions",
    "as_text",
    "column",
    "read",
]
