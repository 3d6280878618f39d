"""SPSS, Stata and SAS keep a date or a time as a number, and only its display format tells."""

import datetime
import re
from collections.abc import Callable
from functools import partial

from prepost_core.reading.grid import WILD_DATE, value_text

_GREGORIAN, _SAS_EPOCH = datetime.datetime(1582, 10, 14), datetime.datetime(1960, 1, 1)
_DAY = 86400
_WIDTH = r"\d*\.?\d*"
# A format, the seconds in its unit, and the moment that it counts from. A time counts from none.
_SAS = (
    (rf"(?:DATETIME|DTDATE|DATEAMPM|MDYAMPM|(?:IS|E|B)8601D[TN]){_WIDTH}", 1, _SAS_EPOCH),
    (rf"(?:DATE|WEEKDAT[EX]|(?:MMDDYY|DDMMYY|YYMMDD)[BCDNPS]?|(?:IS|E|B)8601DA){_WIDTH}", _DAY, _SAS_EPOCH),
    (rf"(?:TIME|TIMEAMPM|TOD|HHMM|(?:IS|E|B)8601TM){_WIDTH}", 1, None),
)
_FORMATS = {
    "sav": ((rf"(?:[AEJS]?DATE|DATETIME|YMDHMS){_WIDTH}", 1, _GREGORIAN), (rf"D?TIME{_WIDTH}", 1, None)),
    "dta": ((r"%-?tcHH:MM(?::SS)?", 0.001, None), (r"%-?t[cC].*", 0.001, _SAS_EPOCH), (r"%-?t?d.*", _DAY, _SAS_EPOCH)),
    "sas7bdat": _SAS,
    "xport": _SAS,
}


def date_writer(kind: str, display_format: str) -> Callable[[float], str] | None:
    """None for a column of plain numbers."""
    found = (each for each in _FORMATS[kind] if re.fullmatch(each[0], display_format))
    return next((partial(_written, unit, epoch) for _, unit, epoch in found), None)


def _written(unit: float, epoch: datetime.datetime | None, number: float) -> str:
    try:
        elapsed = datetime.timedelta(seconds=number * unit)
        return value_text(epoch + elapsed if epoch else elapsed)
    except OverflowError:
        return WILD_DATE
