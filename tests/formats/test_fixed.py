import pytest

from designer.formats.fixed import read_fixed
from designer.models.errors import InputError


@pytest.mark.parametrize(
    "content",
    [
        b"? ? ?\n1 ? 0\n",
        b"\xef\xbb\xbfWhich entries stay?\r\n?;?;?\r\n1;?;0\r\n",
        '"?","?","?"\n1.0,"?",0\n'.encode("utf-16"),
        b"B = [? ? ?; 1 ? 0];",
        b'[[null, "?", null], [1, null, 0]]',
        b"\\begin{bmatrix} ? & ? & ? \\\\ 1 & ? & 0 \\end{bmatrix}",
    ],
)
def test_every_layout_gives_the_same_entries(tmp_path, content):
    (tmp_path / "f").write_bytes(content)
    assert read_fixed(tmp_path / "f", (2, 3)) == ((None, None, None), (1, None, 0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("? ? ?\n1 ?\n", "line 2: expected 3 entries"),
        ("? ? ?\n1 x 0\n", "line 2: entry 2 is 'x'"),
        ("? -1 ?\n1 ? 0\n", "line 1: entry 2 is not an edge count"),
        ("? ? ?\n1,,0\n", "line 2: entry 2 is empty"),
        ("? ? ?\n? ? ?\n? ? ?\n", "line 3: expected 2 rows"),
        ("# nothing\n", "no matrix"),
    ],
)
def test_errors_name_file_and_line(tmp_path, text, message):
    (tmp_path / "f.txt").write_text(text)
    with pytest.raises(InputError, match=f"f.txt.*{message}"):
        read_fixed(tmp_path / "f.txt", (2, 3))
