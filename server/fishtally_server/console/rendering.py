"""Templates. "creel/month.html" is the file templates/month.html of the creel package."""

import datetime as dt
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, PrefixLoader, StrictUndefined

from fishtally_server import clock
from fishtally_server.accounts.roles import Role
from fishtally_server.documents import formats
from fishtally_server.documents.html import render_html


def ago(moment: dt.datetime | None) -> str:
    if not moment:
        return "never"
    seconds = (clock.now() - moment).total_seconds()
    return "just now" if seconds < 90 else f"{duration(seconds)} ago"


def duration(seconds: float) -> str:
    seconds = abs(seconds)
    for unit, length in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 1.5 * length:
            return f"{round(seconds / length):,} {unit}"
    return f"{round(seconds)} seconds"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def sentence(text: str) -> str:
    """With a capital, and the rest left as it is."""
    return text[:1].upper() + text[1:]


_folders = Path(__file__).parents[1].glob("*/templates")
_environment = Environment(
    loader=PrefixLoader({folder.parent.name: FileSystemLoader(folder) for folder in _folders}),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.globals.update(Role=Role, formats=formats)
_environment.filters.update(
    ago=ago, duration=duration, counted=counted, sentence=sentence, blocks=render_html
)


def render(template: str, /, **context: Any) -> str:
    page = _environment.get_template(template).render(context)
    # A held change may hold half of a character, which UTF-8 cannot carry.
    return page.encode(errors="replace").decode()
