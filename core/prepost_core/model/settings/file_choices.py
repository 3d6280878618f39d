"""The answers that a question about a file can have, by the ids that flags and studies use."""

SHAPES = {
    "as-is": "As it stands",
    "join-sheets": "Sheets joined by person",
    "stack-sheets": "Sheets one under another",
    "join-tables": "Tables joined by person",
    "stack-tables": "Tables one under another",
    "first-table": "Only the first table",
    "last-table": "Only the last table",
    "arm-columns": "Columns for each arm",
    "treatment-columns": "Columns for each treatment",
    "period-columns": "Columns for each period",
    "transposed": "A column for each person",
    "skip-repeats": "Without REDCap's repeat rows",
}

ASSUMPTIONS = {
    "fill-down": "A blank label means the one above",
    "leave-blank": "A blank label is missing",
    "ids-restart": "IDs start again in each arm",
    "consecutive-rows": "A person's rows follow each other",
    "average": "Readings at one visit are averaged",
    "same-visits": "Visits spelled almost alike are one",
    "separate-visits": "Visits spelled almost alike are different",
    "skip-struck": "Rows that are struck through are left out",
    "keep-struck": "Rows that are struck through are used",
    "skip-carried": "Rows that were carried forward or filled in are left out",
    "keep-carried": "Rows that were carried forward or filled in are used",
    "skip-previews": "A survey's previews and tests are left out",
    "keep-previews": "A survey's previews and tests are used",
    "unfilled-missing": "The zeros of a form that was never filled in are missing",
    "unfilled-zero": "The zeros of a form that was never filled in are real",
}

READ_AS = {
    "percent": "8.1% is 8.1",
    "fraction": "8.1% is 0.081",
    "seconds": "Durations in seconds",
    "minutes": "Durations in minutes",
    "systolic": "148/88 is 148",
    "diastolic": "148/88 is 88",
    "numerator": "8/20 is 8",
    "percent-of": "8/20 is 40",
    "slash-decimal": "11/6 is 11.6",
    "power": "10³ is 1000",
    "footnote": "10³ is 10, with a footnote",
    "one-unit": "The values are in one unit, whatever the unit column says",
    "codes": "Codes that share a label are different",
    "labels": "Codes that share a label are one",
}

# Every answer about a column's cells. Those that say more than a way to read have flags of their own.
CONVERSIONS = READ_AS | {
    "scores": "Words have scores",
    "missing": "A code means missing in some columns",
    "convert": "Units are converted",
}
