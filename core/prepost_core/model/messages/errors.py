"""Errors whose message is written for the user: it names the cause and the remedy."""


class PrePostError(Exception):
    """Input that allows no analysis or export. The command line exits with 2."""


class UnreadableFileError(PrePostError):
    """The file is missing, locked, damaged, empty or past a limit."""


class DataError(PrePostError):
    """The file was read, but a column, value or row needs the user's decision."""


class SettingsError(PrePostError):
    """An option is unknown, out of range or contradicts another."""


class ExportError(PrePostError):
    """A file could not be written. Whatever was at that path is unharmed."""


class CancelledError(Exception):
    """Raised by a progress callback to stop long work."""
