"""Formats that PrePost knows by sight but does not read, each with the way to convert it."""

import contextlib
import re
import zlib
from collections.abc import Collection

from prepost_core.reading.sheets import PROTECTED

_RESAVE = "Open it in Excel and save it as an Excel workbook (xlsx)."
_CHOOSE = "Choose the spreadsheet that holds the trial's data."
_ARCHIVE = "It is a compressed archive. Unpack it, then open the data file inside."


def _export(what: str, program: str) -> str:
    return f"It is {what}, which PrePost does not read. Open it in {program} and export the data as CSV."


_R = (
    (
        rb"RD[ABX][1-3]\n",
        "It is an R workspace (.rda or .RData), which PrePost does not read. In R, load() it and save the data with "
        'write.csv(your_data, "trial.csv", row.names = FALSE).',
    ),
    (
        rb"X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n",
        "It is an R data file (.rds), which PrePost does not read. In R, convert it with "
        'write.csv(readRDS(file.choose()), "trial.csv", row.names = FALSE).',
    ),
)
_BY_START = (
    (rb".{8}ENCRYPTED", PROTECTED),
    (rb"%PDF", f"It is a PDF, not a data file. {_CHOOSE}"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", f"It is a picture, not a data file. {_CHOOSE}"),
    (rb"\{\\rtf", "It is a text document (rtf). Copy its table and paste it into PrePost, or into a spreadsheet."),
    (rb"PCFFGRA|.{0,300}<GraphPadPrismFile", _export("a GraphPad Prism project", "Prism")),
    (
        rb"(?i)(?:\xef\xbb\xbf)?\s*(?:<(?:\?xml|!doctype|html|table|meta)|MIME-Version)",
        f"It is a web page or XML file. {_RESAVE}",
    ),
    (rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:', _export("a JSON file", "the program that made it")),
    (rb"PAR1\x15", _export("a Parquet file", "R or Python")),
    (rb"ARROW1\0|FEA1.{0,12}\0", _export("a Feather or Arrow file", "R or Python")),
    (rb"\x80[\x04\x05]\x95|\x80[\x02\x03]c", _export("a Python pickle", "Python")),
    (rb"MATLAB \d\.\d MAT-file", _export("a MATLAB file", "MATLAB")),
    (rb"\x89HDF", _export("an HDF5 file", "the program that made it")),
    (rb"SQLite format 3\0", _export("an SQLite database", "the program that made it")),
    (rb"\0\x01\0\0Standard (?:Jet|ACE) DB", _export("an Access database", "Access")),
    (rb"[\x03\x30\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\0\0", f"It is a dBase file (dbf). {_RESAVE}"),
    (rb"\xff\xff\0\0\x07\0\0\0", _export("a JMP table", "JMP")),
    (rb".{0,200}SPSS PORT FILE", "It is an SPSS portable file (por). Open it in SPSS or PSPP and save it as sav."),
    (rb"\*\*COMPRESSED\*\*", "It is a SAS CPORT file. Unpack it in SAS with PROC CIMPORT, and open the sas7bdat file."),
    (
        rb"\0{12}\xc2\xea\x81\x63",
        "It is a SAS catalogue of formats, which holds no data. Open the sas7bdat file that goes with it.",
    ),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!", _ARCHIVE),
)
_BY_MEMBER = (
    (r".*workbook\.bin", f"It is a binary workbook (xlsb). {_RESAVE}"),
    (r"index/document\.iwa", "It is an Apple Numbers document. Open it in Numbers and export it to Excel."),
    (r"analyses\.json|jaspmanifest\.json|internal\.sqlite", _export("a JASP file", "JASP")),
    (r"xdata\.json", _export("a jamovi file", "jamovi")),
    (r"data/sheets/.*sheet\.json", _export("a GraphPad Prism project", "Prism")),
    (r"outputviewer\d+.*\.xml", "It is SPSS output (spv), which holds no data. Open the sav file instead."),
)


def refusal_by_start(data: bytes) -> str | None:
    for start, kinds in ((_unpacked_start(data), _R), (data[:1024], _BY_START)):
        for pattern, reason in kinds:
            if re.match(pattern, start, re.DOTALL):
                return reason
    return None


def refusal_by_members(members: Collection[str]) -> str:
    """For a zip that is no workbook that we read. The names are in lower case."""
    return next(
        (reason for pattern, reason in _BY_MEMBER if any(re.fullmatch(pattern, name) for name in members)),
        "It is a document or a zip archive, not a spreadsheet. Choose the data file itself.",
    )


def _unpacked_start(data: bytes) -> bytes:
    """R compresses its files in any of three ways."""
    start = data[: 1 << 20]  # bzip2 gives nothing before it has a whole block
    with contextlib.suppress(Exception):  # damage, or a Python built without that module
        if start.startswith(b"\x1f\x8b"):
            return zlib.decompressobj(31).decompress(start, 64)
        if start.startswith(b"BZh"):
            import bz2

            return bz2.BZ2Decompressor().decompress(start, 64)
        if start.startswith(b"\xfd7zXZ"):
            import lzma

            return lzma.LZMADecompressor(memlimit=1 << 27).decompress(start, 64)
    return start[:64]
