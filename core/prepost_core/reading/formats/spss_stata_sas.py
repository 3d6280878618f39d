"""SPSS, Stata and SAS files -> Table, with their labels and declared missing values."""

import io
import struct
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pyreadstat

from prepost_core.model.progress import Progress
from prepost_core.model.source import Source
from prepost_core.reading.cells import number_text
from prepost_core.reading.formats.data_frame import table_from_frame
from prepost_core.reading.limits import MEGABYTE, check_shape
from prepost_core.reading.sheets import damaged
from prepost_core.reading.table import Column, Table


class _WatchedBytes(io.BytesIO):
    """pyreadstat holds the interpreter while it parses. Reading through Python lets the window breathe."""

    def __init__(self, data: bytes, progress: Progress) -> None:
        super().__init__(data)
        self._size, self._progress, self._reported = len(data), progress, 0
        self.interruption: Exception | None = None

    def read(self, size: int | None = -1, /) -> bytes:
        if abs(self.tell() - self._reported) > MEGABYTE:
            self._reported = self.tell()
            try:
                self._progress("Reading", self._reported / self._size)
            except Exception as interruption:  # it could not pass through the C parser
                self.interruption = interruption
        return b"" if self.interruption else super().read(size)


def read_statistical(data: bytes, kind: str, source: Source, progress: Progress) -> Table:
    reader = getattr(pyreadstat, f"read_{kind}")

    def read(**options: Any) -> Any:
        try:
            return read_as(None, options)
        except UnicodeDecodeError:  # old Stata and SAS transport files do not name their encoding
            return read_as("WINDOWS-1252", options)

    def read_as(encoding: str | None, options: dict[str, Any]) -> Any:
        stream = _WatchedBytes(data, progress)
        try:
            with warnings.catch_warnings(action="ignore"):
                return reader(stream, encoding=encoding, **options)
        finally:
            if stream.interruption:
                raise stream.interruption

    if kind == "sav" and not _has_sound_variables(data):
        raise damaged()
    _, described = read(metadataonly=True)
    check_shape(max(described.number_rows or 0, 0), described.number_columns)
    if kind == "xport" and not _ends_on_a_row(data, sum(described.variable_storage_width.values())):
        raise damaged()
    frame, about = read(**({} if kind == "xport" else {"user_missing": True}))
    check_shape(*frame.shape)
    if len(frame) < (described.number_rows or 0):
        raise damaged()
    table = table_from_frame(frame, source)
    columns = (_labelled(column, name, about) for column, name in zip(table.columns, frame.columns, strict=True))
    return replace(table, columns=tuple(columns))


def _ends_on_a_row(data: bytes, row_bytes: int) -> bool:
    """A transport file has no row count, but is padded with spaces to a whole number of 80-byte records."""
    start = data.find(b"HEADER RECORD*******OBS") + 80
    return len(data) % 80 == 0 and not data[len(data) - (len(data) - start) % row_bytes :].strip(b" ")


def _has_sound_variables(data: bytes) -> bool:
    """ReadStat can crash the process on an SPSS text variable that lacks its continuation records."""
    order = "<" if data[64] else ">"
    position, owed = 176, 0
    while (record := struct.unpack_from(f"{order}4i", data, position))[0] == 2:
        _, width, has_label, missing_values = record
        if (width == -1) != (owed > 0):
            return False
        owed = owed - 1 if owed else max(0, (width - 1) // 8)
        position += 32
        if has_label:
            position += 4 + (struct.unpack_from(f"{order}I", data, position)[0] + 3) // 4 * 4
        position += 8 * abs(missing_values)
    return not owed


def _text(code: str | float) -> str:
    return code.strip() if isinstance(code, str) else number_text(code)


def _labelled(column: Column, name: str, about: Any) -> Column:
    missing = set(map(_text, about.missing_user_values.get(name, ())))
    for limits in about.missing_ranges.get(name, ()):
        if isinstance(limits["lo"], str):
            missing.add(limits["lo"].strip())
        else:
            stored = column.stored
            missing.update(map(number_text, np.unique(stored[(stored >= limits["lo"]) & (stored <= limits["hi"])])))
    label = about.column_names_to_labels.get(name) or ""
    return replace(
        column,
        label=label,
        aliases=(label,) if label else (),
        value_labels={
            _text(code): text for code, text in about.variable_value_labels.get(name, {}).items() if text.strip()
        },
        declared_missing=frozenset(missing),
    )
