"""Blocks marked sh or python are run. Those marked bash take too long, so they are only parsed."""

import doctest
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import truth

import designer
from designer.cli.main import design

PAGES = [
    truth.ROOT / "README.md",
    *sorted(truth.ROOT.glob("docs/*.md")),
    *truth.ROOT.glob("instances/*/*.md"),
]
each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: str(page.relative_to(truth.ROOT))
)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)$", page.read_text().lower())
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "(?:sh|python)")], ids=lambda page: page.name
)
@pytest.mark.slow
def test_examples_run(page, tmp_path):
    (tmp_path / "instances").symlink_to(truth.ROOT / "instances")  # as in a clone
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    commands = [["bash", "-eo", "pipefail", "-c", block] for block in blocks(page, "sh")]
    for command in commands + [[sys.executable, "-c", block] for block in blocks(page, "python")]:
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, command[-1] + done.stderr


@each_page
def test_links_lead_somewhere_and_long_commands_parse(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), anchor
    for line in re.findall(r"(?m)^design .*", "".join(blocks(page, "bash"))):
        _, name, *words = shlex.split(line, comments=True)
        design.commands[name].make_context(name, words)


def test_doctests():
    names = [module.name for module in pkgutil.walk_packages(designer.__path__, "designer.")]
    results = [
        doctest.testmod(import_module(name))
        for name in ["designer", "designer.models.patterns", "designer.models.checker", *names]
    ]
    assert sum(r.failed for r in results) == 0 and sum(r.attempted for r in results) > 15
