"""Real source code around a table may stop the read, but never changes the code."""

import sysconfig
from pathlib import Path

import pytest

import designer

pytestmark = pytest.mark.filterwarnings("ignore::designer.FormatWarning")
SHIFTS = [[6, 10, -1, 4, 1, 0, -1], [9, -1, 3, 5, 0, 0, 0], [-1, 3, 2, 10, 1, -1, 0]]
CODE = designer.Code.from_shifts([[[s] * (s >= 0) for s in row] for row in SHIFTS], 11)
IN_PYTHON = f"Z = 11\nrotations = {SHIFTS}\n"
IN_C = "#define Z 11\nint rotations[3][7] = " + str(SHIFTS).translate({91: "{", 93: "}"}) + ";\n"
LANGUAGES = {
    "Python": (sysconfig.get_path("stdlib"), "*.py", IN_PYTHON),
    "C": ("/usr/include", "*.h", IN_C),
}
# Enough files to meet conditionals, slices and other tables, within a few seconds
FILES, LARGEST = 60, 30_000


@pytest.mark.parametrize("language", LANGUAGES)
def test_real_sources_never_change_a_table(read, language):
    folder, pattern, table = LANGUAGES[language]
    paths = sorted(p for p in Path(folder).glob(pattern) if p.is_file())
    paths = [path for path in paths if path.stat().st_size < LARGEST]
    if not paths:
        pytest.skip(f"there are no {language} sources here")
    outcomes = []
    for path in paths[:: max(1, len(paths) // FILES)]:
        stray = path.read_text(errors="replace")
        for content, z in ((f"{table}\n{stray}", 11), (f"{stray}\n{table}", None)):
            try:
                assert read(content, z=z) == CODE, path
                outcomes.append(True)
            except designer.InputError:
                outcomes.append(False)
    assert sum(outcomes) > 0.8 * len(outcomes)


@pytest.mark.parametrize("stray", [
    "int sign(int x) { return x >= 0 ? 0 : 1; }",
    "int pick(int x) { return x ? Z : 5; }",
    "part = word[0:n]\nrest = word[Z:40]",
    "void f(void) { int z = 64; }",
    "def other():\n    block_size = 64\n    return block_size",
    "switch (x) {\ncase 3: 4;\n}",
])  # fmt: skip
def test_an_expression_or_a_local_name_is_no_constant(read, stray):
    assert read(f"{IN_C}{stray}\n") == CODE
    with pytest.raises(designer.InputError, match="give --z"):
        read(f"rotations = {SHIFTS}\n{stray}\n")


def test_a_name_in_a_table_needs_one_value(read):
    table = IN_PYTHON.replace("-1", "EMPTY")
    assert read(f"EMPTY = -1\n{table}") == CODE
    assert read("#define EMPTY (-1)\n" + IN_C.replace("-1", "EMPTY")) == CODE
    for names in ("EMPTY = -1\nEMPTY = 0", "EMPTY = 0\nEMPTY -= 1", "def f():\n    EMPTY = 0"):
        with pytest.raises(designer.InputError, match="EMPTY in rotations is a name"):
            read(f"{names}\n{table}")
