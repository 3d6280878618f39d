"""SPSS, Stata and SAS files -> Table, with their labels and declared missing values."""

import base64
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from prepost_core.model.messages.notes import Note
from prepost_core.model.progress import Progress
from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import unique_names
from prepost_core.reading.formats.readstat_process import messages
from prepost_core.reading.formats.spss_weight import weight_notes
from prepost_core.reading.formats.stored_dates import date_writer
from prepost_core.reading.formats.text.encoding import STRAY_BYTES, check_encoding, detect_encoding, encoding_notes
from prepost_core.reading.grid import Cells, cells_of, number_text
from prepost_core.reading.sheets import damaged
from prepost_core.reading.table import Column, Table

# Stata before version 14 and SAS transport files do not name their encoding.
_UNNAMED_ENCODING = re.compile(rb"[\x68-\x73]|<stata_dta><header><release>117|HEADER RECORD")
_Sent = dict[str, Any]


def read_statistical(data: bytes, kind: str, source: Source, expected: Sequence[str], progress: Progress) -> Table:
    chosen = source.reading.encoding
    sent, end = [], None
    raw = bool(chosen or (kind != "sas7bdat" and _UNNAMED_ENCODING.match(data)))
    with closing(messages(data, kind, raw, progress)) as stream:
        for message in stream:
            if "column" not in message:
                end = message
                break
            sent.append(message["column"])
            sent[-1]["numbers"] = np.frombuffer(base64.b64decode(sent[-1]["numbers"]))
    if end is None:
        raise damaged()
    encoding, notes = _encoding(sent, chosen, expected) if end["raw"] else (None, [])

    def decoded(text: str) -> str:
        return text.encode("latin-1").decode(encoding, STRAY_BYTES) if encoding and not text.isascii() else text

    names = unique_names([decoded(each["name"]) for each in sent])
    columns = tuple(_column(name, each, kind, decoded) for name, each in zip(names, sent, strict=True))
    if kind == "sav":
        notes += weight_notes(data, columns)
    source = replace(source, reading=replace(source.reading, encoding=encoding))
    return Table(source, columns, np.arange(1, end["rows"] + 1), tuple(notes))


def _texts(column: _Sent) -> Iterator[object]:
    yield from (column["name"], column["label"], *(column["texts"] or ()))
    yield from (text for pair in column["value_labels"] for text in pair)


def _encoding(sent: list[_Sent], chosen: str | None, expected: Sequence[str]) -> tuple[str | None, list[Note]]:
    foreign = [text for column in sent for text in _texts(column) if isinstance(text, str) and not text.isascii()]
    if not foreign:
        return None, []
    data = "\n".join(["", *foreign, ""]).encode("latin-1")
    encoding = chosen or detect_encoding(data, expected)
    check_encoding(data, encoding)
    return encoding, encoding_notes(data, encoding, guessed=not chosen)


def _cells(column: _Sent, kind: str, decoded: Callable[[str], str]) -> Cells:
    numbers, texts = column["numbers"], column["texts"]
    write = date_writer(kind, column["format"])
    if texts is None and write is None:
        return Cells([0, len(numbers)], numbers=numbers)
    if write is None and np.isnan(numbers).all():
        return cells_of(map(decoded, texts))
    values: list[object] = []
    for text, number in zip(texts or [""] * len(numbers), numbers.tolist(), strict=True):
        if math.isnan(number):
            values.append(decoded(text))
        else:
            values.append(write(number) if write else number)
    return cells_of(values)


def _column(name: str, sent: _Sent, kind: str, decoded: Callable[[str], str]) -> Column:
    def text(code: str | float) -> str:
        return decoded(code).strip() if isinstance(code, str) else number_text(code)

    stored, missing = sent["numbers"], set(map(text, sent["missing"]))
    for low, high in sent["missing_ranges"]:
        missing.update(
            map(text, [low] if isinstance(low, str) else np.unique(stored[(stored >= low) & (stored <= high)]))
        )
    label = decoded(sent["label"])
    return Column(
        name,
        _cells(sent, kind, decoded),
        np.arange(len(stored)),
        label,
        (label,) if label else (),
        {text(code): decoded(shown) for code, shown in sent["value_labels"] if shown.strip()},
        frozenset(missing),
    )
