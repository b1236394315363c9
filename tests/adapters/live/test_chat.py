"""The independent judge of markup is Python-Markdown, which Apprise depends on."""

import re
import unicodedata

import markdown
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from monodrift.adapters._live.sinks.chat import inert, message


@pytest.mark.parametrize("name", ["plant/hall-2/tank_1/level", "Kühlraum 3 (Nord)", "温度.1", "humidity, %"])
def test_an_ordinary_name_is_unchanged(name):
    assert inert(name) == name


@pytest.mark.parametrize(
    "name",
    [
        "@everyone",
        "a \uff20here",
        "<!channel>",
        "<@U1>",
        "<at>A</at>",
        "a ~town",
        "||a||",
        "a:fire:",
        "ftp://a",
        "/ban",
    ],
)
def test_mentions_links_emoji_and_commands_lose_their_signs_and_keep_their_words(name):
    assert not re.search(r"[@<>~|:]|^/", inert(name))
    assert "@" not in unicodedata.normalize("NFKC", inert(name))
    assert all(word in inert(name) for word in re.findall(r"\w+", name))


@settings(max_examples=400)
@given(st.text("ab1 \n\t_*`[]()<>&#-+.!\\:@", min_size=1))
@example("1. a")
@example("    a")
@example("a _b_ __c__")
@example("[a](b)")
def test_markdown_finds_no_markup(name):
    text = message(name, "Now flat.")
    assert markdown.markdown(text) == f"<p>{text}</p>"


def test_the_longest_name_fits_discord_s_limit():
    assert len(message("@" * 1024, "Now flat.")) < 1000
