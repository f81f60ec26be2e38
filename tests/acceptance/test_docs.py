"""The manual's examples run, its formulas are right, and it leaves nothing out."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import trussform
from tests.support.service_processes import Sandbox
from trussform.campaign.assignments import split_settings
from trussform.family.loading import catalog_names
from trussform.family.reader import KEYS
from trussform.questions.check import check
from trussform_service.cli import build_app

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUN = [page for page in PAGES if page.stem != "cluster"]  # whose examples need Docker


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)([^\n]*)\n(.*?)^```", page.read_text(encoding="utf-8"))


def commands(body):
    lines = body.replace("\\\n", " ").splitlines()
    return [line for line in lines if re.match(r"trussform (?!serve|worker)", line)]


@pytest.mark.parametrize(
    "page",
    [p for p in RUN if any(k == "python" or (k == "sh" and commands(b)) for k, _, b in blocks(p))],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, service, tmp_path):
    with Sandbox(tmp_path, url=service.notice.url) as sandbox:
        for kind, info, body in blocks(page):
            if kind == "yaml" and (title := re.search(r'title="(.+)"', info)):
                sandbox.write(title[1], body)
            elif kind == "python":
                environment = sandbox.environment()
                subprocess.run(
                    [sys.executable, "-c", body], cwd=tmp_path, env=environment, check=True
                )
            for line in commands(body) if kind == "sh" else ():
                words = shlex.split(line, comments=True)[1:]
                target = words.index(">") if ">" in words else len(words)
                done = sandbox.run(*words[:target])
                assert done.returncode == int("# exit status 1" in line), (line, done.stderr)
                for name in words[target + 1 :]:
                    sandbox.write(name, done.stdout)


CATALOG = dict(
    re.findall(r"(?ms)^## (\S+)\n(.*?)(?=^## |\Z)", (ROOT / "docs/catalog.md").read_text("utf-8"))
)


@pytest.mark.parametrize("name", catalog_names())
def test_the_catalog_page_has_the_family_and_its_formulas_are_right(name):
    family, tables = trussform.load(name), {}
    for result, settings, formula in re.findall(
        r"\| `(\w+)` \| ?`?(.*?)`? \| `(.+)` \|", CATALOG[name]
    ):
        tables.setdefault(settings, {})[result] = formula
    assert tables or family.solids
    for settings, formulas in tables.items():
        chosen = split_settings([settings] if settings else [])
        results = trussform.derive(family, chosen, results=list(formulas)).results
        for result, formula in formulas.items():
            assert check(results[result], formula, family).confirmed, result


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text(encoding="utf-8"))
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", text)
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_command_flag_key_and_page_is_documented():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    listed = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    for name, command in typer.main.get_command(build_app()).commands.items():
        assert re.search(rf"`{name}\b", listed), name
        flags = [max(each.opts, key=len) for each in command.params if each.opts[0].startswith("-")]
        assert [flag for flag in flags if flag not in manual] == [], name
    files = (ROOT / "docs/family-files.md").read_text(encoding="utf-8")
    assert [key for key in KEYS if f"`{key}`" not in files] == []
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
