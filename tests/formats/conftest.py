import pytest

import designer


@pytest.fixture
def read(tmp_path):
    def from_content(content, **options):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return designer.read(tmp_path / "file", **options)

    return from_content
