"""The manual keeps up with the product, and the packages keep to their places."""

import ast
import re
import sys
from pathlib import Path

import click
import pytest

from fishtally_server.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


def commands(group=main, words="fishtally"):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{words} {name}")
        else:
            yield f"{words} {name}", command


def test_every_command_and_option_is_documented():
    listing, manual = read(ROOT / "docs" / "commands.md"), "\n".join(map(read, PAGES))
    missing = [words for words, _ in commands() if not re.search(f"`{words}[ `]", listing)]
    missing += [
        f"{words} {option.opts[-1]}"
        for words, command in commands()
        for option in command.params
        if isinstance(option, click.Option)
        and not re.search(rf"{option.opts[-1]}(?![\w-])", manual)
    ]
    assert missing == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_in_the_manual_leads_somewhere():
    broken = []
    for page in PAGES:
        for found in re.finditer(
            r'(?:\]\(|src=")(?!https?:)([^)"#]*)(?:#([^)]*))?[)"]', read(page)
        ):
            target = page.parent / found[1] if found[1] else page
            if not target.exists() or (found[2] and found[2] not in anchors(target)):
                broken.append(f"{page.name}: {found[0]}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert [p.name for p in PAGES[1:] if p.relative_to(ROOT).as_posix() not in read(PAGES[0])] == []


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("estimators", {"fishtally_estimators", "numpy", "scipy"}),
        ("sync", {"fishtally_sync", "pydantic", "pydantic_core"}),
    ],
)
def test_the_pure_packages_import_only_what_they_may(folder, allowed):
    imported = set()
    for file in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(read(file))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert imported - sys.stdlib_module_names <= allowed
