import pytest

from maintplan.inputs.tables import read_table


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a table whose known headers are name, cost and life."""

    def run(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, lambda cell: cell.lower() in ("name", "cost", "life"), **options)

    return run
