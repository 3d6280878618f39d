"""The way in: a file's format is told from its bytes, never from its extension."""

import hashlib
import io
import re
import stat
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

from prepost_core.model.messages.errors import CancelledError, PrePostError, UnreadableFileError
from prepost_core.model.messages.words import quoted
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.catalogue import check_ids
from prepost_core.model.settings.file_choices import SHAPES
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.source import Source
from prepost_core.reading.finding.table_finder import EMPTY
from prepost_core.reading.formats.unread import refusal_by_members, refusal_by_start
from prepost_core.reading.limits import MAX_FILE_MB, MAX_UNPACKED_MB, OUT_OF_MEMORY, check_bytes
from prepost_core.reading.shapes.arranging import table_from_grid
from prepost_core.reading.shapes.crossover.asking import chosen_crossover, offered_crossover
from prepost_core.reading.sheet_choice import Promise, table_from_workbook
from prepost_core.reading.sheets import DAMAGED, PROTECTED
from prepost_core.reading.table import Table

_STATISTICAL = (
    (rb"\$FL[23]", "sav", "SPSS"),
    (rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", "dta", "Stata"),
    (rb"\x00{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf", "sas7bdat", "SAS"),
    (rb"HEADER RECORD\*{7}LIB", "xport", "SAS transport"),
)


def read_bytes(path: Path) -> bytes:
    """Read once, so that the file is never held open and its checksum is of what was analysed."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise UnreadableFileError("It is a folder or a device, not a file. Choose a data file.")
        check_bytes(status.st_size, MAX_FILE_MB, "is")
        return path.read_bytes()
    except FileNotFoundError:
        reason = "There is no such file. It may have been moved, or be on a drive that is not connected."
    except PermissionError:
        reason = "It is locked by another program, or you may not read it. Close it there, or open a copy."
    except OSError as error:
        reason = f"The system said: {error.strerror}. Try a copy on this PC."
    except MemoryError:
        reason = OUT_OF_MEMORY
    except UnreadableFileError as refusal:
        reason = str(refusal)
    raise cannot_open(path.name, reason)


def cannot_open(name: str, reason: str) -> UnreadableFileError:
    return UnreadableFileError(f"{quoted(name, 255)} could not be opened. {reason}")


def read_table(
    data: bytes,
    name: str,
    options: ReadOptions = ReadOptions(),
    expected: Sequence[str] = (),
    progress: Progress = no_progress,
    promise: Promise | None = None,
) -> Table:
    """`expected` are column names that the caller is after. They help to find sheet, header and encoding.

    With no names to go by, `promise` judges the sheets.
    """
    check_ids("shape", options.shape, SHAPES)
    source = Source(name, hashlib.sha256(data).hexdigest(), "", options)
    try:
        table = _read(data, source, expected, progress, promise)
        if not len(table.rows) or not table.columns:
            raise UnreadableFileError(EMPTY)
    except UnreadableFileError as refusal:
        raise cannot_open(name, str(refusal)) from None
    except MemoryError:
        raise cannot_open(name, OUT_OF_MEMORY) from None
    except (PrePostError, CancelledError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each parser fails in its own way, and a Rust panic is no Exception
        raise cannot_open(name, DAMAGED) from error
    return table


def _read(data: bytes, source: Source, expected: Sequence[str], progress: Progress, promise: Promise | None) -> Table:
    options = source.reading
    shaping = ReadOptions(shape=options.shape, sequence=options.sequence, orders=options.orders)
    start = data[:1024]
    if reason := refusal_by_start(data):
        raise UnreadableFileError(reason)
    for pattern, kind, program in _STATISTICAL:
        if re.match(pattern, start):
            from prepost_core.reading.formats.spss_stata_sas import read_statistical

            source = replace(source, format=f"{program} data", reading=replace(shaping, encoding=options.encoding))
            table = read_statistical(data, kind, source, expected, progress)
            return chosen_crossover(table, expected) or offered_crossover(table, expected, like_arms=False) or table
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")):
        source = replace(source, reading=replace(shaping, sheet=options.sheet, header_row=options.header_row))
        return _read_workbook(data, source, expected, progress, promise)

    from prepost_core.reading.formats.text.delimited import read_delimited

    grid, used = read_delimited(data, replace(options, sheet=None), expected, progress)
    return table_from_grid(grid, replace(source, format="Text table", reading=used), expected)


def _read_workbook(
    data: bytes, source: Source, expected: Sequence[str], progress: Progress, promise: Promise | None
) -> Table:
    if not data.startswith(b"PK"):
        from prepost_core.reading.formats.workbooks.xls import xls_sheets

        return table_from_workbook(
            xls_sheets(data, progress), replace(source, format="Excel 97-2003 workbook"), expected, promise
        )
    with ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), MAX_UNPACKED_MB, "unpacks to")
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise UnreadableFileError(PROTECTED)
        from prepost_core.reading.formats.workbooks.xlsx.package import Package
        from prepost_core.reading.formats.workbooks.xlsx.workbook import xlsx_sheets

        package = Package(archive)
        if package.is_workbook:
            sheets, kind = xlsx_sheets(data, package, progress), "Excel workbook"
        elif "mimetype" in package.names and b"spreadsheet" in archive.open("mimetype").read(100):
            from prepost_core.reading.formats.workbooks.ods.workbook import ods_sheets

            sheets, kind = ods_sheets(archive, progress), "OpenDocument spreadsheet"
        else:
            raise UnreadableFileError(refusal_by_members(package.names))
        return table_from_workbook(sheets, replace(source, format=kind), expected, promise)
