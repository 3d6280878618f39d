"""What the commands share."""

import json
import sys
from argparse import Namespace
from dataclasses import fields
from typing import Any

from prepost_core.report.document import Document
from prepost_core.report.writers.pdf import render_pdf
from prepost_core.report.writers.plain_text import render_text
from prepost_core.saving.atomic_write import write_atomically


def given(arguments: Namespace, kind: Any) -> dict[str, Any]:
    """The options that were given, among the fields of a dataclass."""
    names = {field.name for field in fields(kind)}
    return {name: value for name, value in vars(arguments).items() if name in names and value is not None}


def print_json(output: object) -> None:
    print(json.dumps(output, ensure_ascii=False, allow_nan=False, indent=1))


def warn(warning: str | None) -> None:
    if warning:
        print(f"prepost: {warning}", file=sys.stderr)


def present(arguments: Namespace, document: Document, output: object) -> None:
    if arguments.pdf:
        rendered = render_pdf(document)
        warn(write_atomically(arguments.pdf, rendered.content))
        warn(rendered.warning)
    if getattr(arguments, "json", False):
        print_json(output)
    else:
        print(render_text(block for each in document.sections if each.id != "provenance" for block in each.blocks))
