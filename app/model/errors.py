"""The one kind of error that is the user's to mend."""

_LONGEST_QUOTATION = 400
_LONGEST = 8000


def _short(text: str) -> str:
    """A message quotes the input, which may be megabytes long."""
    parts = text.split('"')
    parts[1::2] = [part if len(part) <= _LONGEST_QUOTATION else f"{part[:60]}…" for part in parts[1::2]]
    text = '"'.join(parts)
    return text if len(text) <= _LONGEST else f"{text[:300]}…{text[-300:]}"


class InputError(Exception):
    """Bad input, told as place, cause and cure. `cause` and `cure` are whole sentences."""

    def __init__(self, place: str, cause: str, cure: str = "") -> None:
        place, cause, cure = map(_short, (place, cause, cure))
        super().__init__(place, cause, cure)
        self.place = place
        self.cause = cause
        self.cure = cure

    def __str__(self) -> str:
        advice = f"{self.cause} {self.cure}".strip()
        return f"{self.place}: {advice}" if self.place else advice

    def at(self, place: str) -> "InputError":
        """The same fault, placed by a caller that knows the file or cell."""
        return InputError(place, self.cause, self.cure)
