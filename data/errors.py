"""What goes wrong with a user's input."""

from cgcolor.data.safety import printable


class InputError(Exception):
    """Bad input. Its text is one line that is safe for a terminal: file, line and cause."""

    def __init__(self, file: str, cause: str, line: int | None = None) -> None:
        super().__init__(file, cause, line)
        self.file, self.cause, self.line = file, cause, line

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return printable(f"{place}: {self.cause}")


class DownloadError(InputError):
    """A catalog graph could not be fetched, through no fault of the user's."""
