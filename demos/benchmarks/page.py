"""The marked parts of a Markdown page, which programs rewrite."""

import re
from pathlib import Path


def section(part: str, text: str) -> str:
    return f"<!-- part: {part} -->\n{text}\n<!-- end -->"


def place_of(part: str) -> re.Pattern[str]:
    return re.compile(rf"<!-- part: {part} -->\n.*?<!-- end -->", re.DOTALL)


def paste(page: Path, part: str, text: str) -> None:
    before, after = place_of(part).split(page.read_text("utf-8"), maxsplit=1)
    page.write_text(before + section(part, text) + after, "utf-8")


def absent_from(page: Path, *parts: str) -> str | None:
    """What is wrong, if the page has no place for one of these parts."""
    text = page.read_text("utf-8") if page.is_file() else ""
    return next(
        (f"{page} has no line <!-- part: {part} -->" for part in parts if not place_of(part).search(text)), None
    )
