"""Small pieces of text."""


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """Such as "1 change" or "2 changes"."""
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def quoted(text: str) -> str:
    """Text in double quotes, with those inside it doubled, as Praat and tab-separated tables have it."""
    return '"' + text.replace('"', '""') + '"'
