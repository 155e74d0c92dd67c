import pytest

from actiscope.readers import read_with
from actiscope.readers.source import ReadOptions


@pytest.fixture
def read_file(tmp_path):
    def read(content, **options):
        (tmp_path / "file.dat").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_with(tmp_path / "file.dat", ReadOptions(**options))

    return read
