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
}

READ_AS = {
    "percent": "8.1% is 8.1",
    "fraction": "8.1% is 0.081",
    "seconds": "Durations in seconds",
    "minutes": "Durations in minutes",
    "systolic": "148/88 is 148",
    "diastolic": "148/88 is 88",
}
