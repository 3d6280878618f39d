"""CSV, TSV and other text -> Grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from prepost_core.model.messages.errors import SettingsError, UnreadableFileError
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.catalogue import SEPARATORS
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.reading.formats.text.encoding import STRAY_BYTES, check_encoding, detect_encoding, encoding_notes
from prepost_core.reading.grid import Grid, grid_from_rows
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.limits import LONGEST_LINE, check_shape

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b\x1c]")
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_SAMPLE_CHARACTERS = 100_000
_MOST_STRAY_ZEROS = 3
_SPACES_MARGIN = 1.5  # spaces are a rare separator, so they must free clearly more numbers
_REGULAR = 0.9  # the share of rows of one length in a sound table, which may have a title and footnotes
_PADDING = re.compile(r'(?<=[\r\n])\0(?=[\r\n]|\Z)|(?<=[^\W\d])\0{1,64}(?=[,;|"\t\r\n])')  # alone, or after a word
_NOT_TEXT = "It is damaged, or is not a table: part of it is not text. Get a fresh copy, or save it again as xlsx."


def read_delimited(
    data: bytes, options: ReadOptions, expected: Sequence[str], progress: Progress
) -> tuple[Grid, ReadOptions]:
    """Also returns the options with the encoding and separator that were used."""
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of old DOS programs
    encoding = options.encoding or detect_encoding(data, expected)
    if (
        encoding.startswith("utf-16")
        and len(data) % 2
        and data[:-1].rstrip(b"\0").endswith(b"\n")
        and data[-1] in b"\r\n"
    ):
        data = data[:-1]  # a line end that was added as if it were plain text
    check_encoding(data, encoding)
    if not encoding.startswith(("utf-16", "utf-32")):  # refuses at once, not after reading up to the limit
        check_shape(max(data.count(b"\n"), data.count(b"\r")), 1)
    sample = _sample(data, encoding)
    if len(_CONTROL.findall("".join(sample))) > sum(map(len, sample)) / 25:
        raise UnreadableFileError(_NOT_TEXT)
    declared = _DECLARATION.fullmatch(sample[0]) if sample else None
    separator = options.separator or (declared[1] if declared else _detect_separator(sample))
    if len(separator) != 1 or separator in '"\r\n':
        raise SettingsError("The separator must be one character, such as a comma or a semicolon.")
    quote = _detect_quote(sample, separator)
    lines = _lines(data, encoding, progress)
    if declared:
        lines = islice(lines, 1, None)
    grid = grid_from_rows(_checked_records(lines, separator, quote), typed=False)
    notes = encoding_notes(data, encoding, guessed=not options.encoding)
    return replace(grid, notes=tuple(notes)), replace(options, encoding=encoding, separator=separator)


def _lines(data: bytes, encoding: str, progress: Progress = no_progress) -> Iterator[str]:
    buffer = io.BytesIO(data)
    text = io.TextIOWrapper(buffer, encoding, STRAY_BYTES, newline="")

    def blocks() -> Iterator[io.StringIO]:
        while block := text.read(_SAMPLE_CHARACTERS):
            progress("Reading", buffer.tell() / len(data))
            rest = text.readline(LONGEST_LINE)
            if len(rest) == LONGEST_LINE:
                raise UnreadableFileError(
                    "It has a line of several megabytes, so it is not a table. Save it again as CSV."
                )
            block += rest
            if "\0" in block:
                block = _PADDING.sub("", block)
                # Any other run of zeros is a piece of the file that was lost. A lone one spoils only its cell.
                if "\0\0" in block or block.count("\0") > _MOST_STRAY_ZEROS:
                    raise UnreadableFileError(_NOT_TEXT)
                block = block.replace("\0", "\ufffd")
            yield io.StringIO(block.replace("\ufeff", ""), newline="")

    return chain.from_iterable(blocks())


def _sample(data: bytes, encoding: str) -> list[str]:
    sample, size = [], 0
    for line in _lines(data, encoding):
        sample.append(line)
        size += len(line)
        if len(sample) >= 200 or (size > _SAMPLE_CHARACTERS and len(sample) >= 5):
            break
    return sample


def _records(lines: Iterable[str], separator: str, quote: str = '"') -> "csv._reader":  # type: ignore[name-defined]
    if separator == " ":
        lines = (line.strip().replace("\t", " ") + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, quotechar=quote, skipinitialspace=True)


def _detect_separator(sample: list[str]) -> str:
    """The right separator frees the most numbers, in rows of equal length."""

    def score(separator: str) -> tuple[float, float]:
        try:
            rows = [row for row in _records(sample, separator) if any(row)]
        except csv.Error:
            return 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return 0, 0
        regular = widths.most_common(1)[0][1] / len(rows)
        return regular * sum(is_number(cell.strip()) for row in rows for cell in row[:200]), regular

    scores = {separator: score(separator) for separator in SEPARATORS}
    freed_by_spaces, regular_by_spaces = scores.pop(" ")
    best = max(scores, key=lambda separator: scores[separator])
    # Spaces also free the numbers in "2 - Mild" or "6 min", but then leave rows of less equal length.
    freed, regular = scores[best]
    spaces_regular_enough = regular_by_spaces >= regular or regular < _REGULAR
    if freed_by_spaces > _SPACES_MARGIN * freed and spaces_regular_enough:
        return " "
    return best if regular else ","


def _detect_quote(sample: list[str], separator: str) -> str:
    text = "".join(sample)
    edge = re.escape(separator)
    single = re.findall(rf"(?:^|{edge})'[^'\n{edge}][^'\n]*'(?={edge}|\r?$)", text, re.MULTILINE)
    return "'" if '"' not in text and len(single) >= len(sample) / 2 else '"'


def _checked_records(lines: Iterable[str], separator: str, quote: str) -> Iterator[list[str]]:
    reader = _records(lines, separator, quote)
    last_line = width = 0
    try:
        for record in reader:
            if reader.line_num > last_line + 1 and _swallows_rows(record, separator, width):
                raise _unclosed_quote(last_line + 1)
            last_line, width = reader.line_num, len(record) or width
            yield record
    except csv.Error:
        raise _unclosed_quote(last_line + 1) from None


def _swallows_rows(record: list[str], separator: str, width: int) -> bool:
    """A stray quotation mark makes the following people vanish into one cell."""
    for cell in record:
        lines = cell.splitlines()[1:]
        for index, line in enumerate(lines):
            fields = [field.strip() for field in line.split(separator)]
            # The last line ends at the next stray mark, and the rest of that row follows in the record.
            whole = len(fields) >= width or (index == len(lines) - 1 and not fields[-1])
            if whole and len(fields) > 1 and sum(map(is_number, fields)) >= min(2, len(fields) - 1):
                return True
    return False


def _unclosed_quote(line: int) -> UnreadableFileError:
    return UnreadableFileError(
        f"A quotation mark on line {line:,} is never closed, so the rows after it run together. "
        "Remove it, or save the file as xlsx."
    )
