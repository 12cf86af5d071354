"""Questions that matching puts to the user. Each has an answer to assume."""

from collections.abc import Callable

Ask = Callable[[str, str, dict[str, str], str], str | None]
"""Takes a key, a text, a label for each answer and the answer to assume, as `Report.ask` does."""

NEW = "new"


def assume(_key: str, _text: str, _choices: dict[str, str], assumed: str) -> str:
    return assumed
