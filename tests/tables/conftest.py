import pytest

from maintplan.errors import InputError
from maintplan.inputs.tables import numbers
from maintplan.inputs.tables.files import read_table
from maintplan.inputs.tables.header import HeaderSearch


def with_plain_numbers(*arguments, **options):
    """The table, or its questions raised."""
    table, questions = numbers.with_plain_numbers(*arguments, **options)
    if questions:
        raise InputError(*questions)
    return table


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a table whose known headers are name, cost and life."""

    def run(content, header_row=None, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        search = HeaderSearch(lambda cell: cell.lower() in ("name", "cost", "life"), header_row)
        return read_table(path, search, **options)

    return run
