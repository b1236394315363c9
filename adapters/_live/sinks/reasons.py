"""A receiver's reason for refusing an alert. Receivers quote the path and the token, which may be secrets."""

import re

_LONGEST = 200  # characters
_SHORTEST_SECRET = 4  # shorter words of a URL, such as v1, are hidden only where they stand alone


class Reasons:
    """No word of `secrets` is shown."""

    def __init__(self, *secrets: str) -> None:
        words = sorted({word for text in secrets for word in re.findall(r"[^\W_]+", text)}, key=len, reverse=True)
        self._hidden = re.compile("|".join(word if len(word) >= _SHORTEST_SECRET else rf"\b{word}\b" for word in words))

    def aside(self, said: str, *, is_html: bool) -> str:
        """In brackets after a space, or nothing."""
        said = re.sub("<[^<>]*>", " ", said) if is_html else said
        said = " ".join(self._hidden.sub("…", said).split())[:_LONGEST]
        return f" ({said})" if said else ""
