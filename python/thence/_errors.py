"""What is raised, and what is warned of."""

import errno
import sys
import warnings
from types import FrameType


class Error(Exception):
    """A call has failed, and has changed nothing."""

    file: str | None
    """The file or stream that holds the fault, if one does."""
    line: int | None
    """The line of the fault, counted from 1, if it is known."""
    column: int | None
    """The column of the fault, in characters and counted from 1, if it is known."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(message)
        self.file, self.line, self.column = file, line, column


class ParseError(Error, ValueError):
    """A document is not valid RDF, or not in a format that can be read."""


class TermError(Error, ValueError):
    """An object is not a valid term or triple of RDF. The message shows it."""


class RuleError(Error, ValueError):
    """A rule is refused, or a negation or an aggregate would depend on itself."""


class QueryError(Error, ValueError):
    """A SPARQL query is wrong, or cannot be evaluated."""


class SettingError(Error, ValueError):
    """An option has no meaning, or none together with the others or with the data."""


class LimitError(Error):
    """A term is too large, rules do not stop making terms, or a timeout has passed."""


class FileError(Error, OSError):
    """A file cannot be read or written.

    It is also a `FileNotFoundError` or a `PermissionError`, where that is the cause.
    """

    @property
    def filename(self) -> str | None:
        """The same as `file`."""
        return self.file


class MissingFileError(FileError, FileNotFoundError):
    errno = errno.ENOENT


class ForbiddenFileError(FileError, PermissionError):
    errno = errno.EACCES


class ReasonerWarning(UserWarning):
    """A call has succeeded, but its input is inconsistent, or a part was left out.

    If a filter makes it an error, a load or a write has taken effect all the same.
    """


def file_error(file: str, cause: OSError) -> FileError:
    if isinstance(cause, FileError):
        return cause
    kinds = {errno.ENOENT: MissingFileError, errno.EACCES: ForbiddenFileError}
    return kinds.get(cause.errno or 0, FileError)(f"{file}: {cause.strerror}", file)


def warn(message: str) -> None:
    """Warns at the first caller outside the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ReasonerWarning, stacklevel=level)


def warn_of_clash() -> None:
    warn("the input is inconsistent; Reasoner.check() with the same settings says why")
