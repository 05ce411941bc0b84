"""The code book's fixed text, which is kept in resources/, and how it is filled in."""

import re
from functools import cache
from pathlib import Path
from string import Template

from har_tidy.support.markdown import wrapped

_RESOURCES = Path(__file__).with_name("resources")
_SECTION = "\n## "


def page(**parts: str) -> str:
    """The whole book, with each ``$part`` filled in.

    A section whose part is empty is left out, and the list of contents names the others.
    """
    opening, *sections = _read("book.md").split(_SECTION)
    sections = [section for section in sections if parts[re.findall(r"\$(\w+)", section)[0]]]
    titles = [section.partition("\n")[0] for section in sections]
    template = Template(_SECTION.join([opening, *sections]))
    return template.substitute(parts, contents=_contents(titles))


def passage(heading: str, /, **parts: str) -> str:
    """The text under this heading in passages.md."""
    return Template(passages()[heading]).substitute(parts)


def paragraphs(*texts: str) -> str:
    """The texts that are not empty, with a blank line between them."""
    return "\n\n".join(text for text in texts if text)


def _contents(titles: list[str]) -> str:
    links = [f"[{title}](#{title.lower().replace(' ', '-')}) ·" for title in titles]
    # While the lines are wrapped, "~" stands for the spaces at which no line may end.
    lines = wrapped(" ".join(link.replace(" ", "~") for link in links))
    return lines.replace("~", " ").removesuffix(" ·")


@cache
def passages() -> dict[str, str]:
    """The text under each heading of passages.md."""
    texts = {}
    for section in _read("passages.md").split(_SECTION)[1:]:
        name, _, text = section.partition("\n")
        texts[name] = text.strip()
    return texts


def _read(name: str) -> str:
    return (_RESOURCES / name).read_text(encoding="utf-8")
