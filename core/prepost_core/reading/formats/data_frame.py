"""A pandas data frame -> Table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from prepost_core.model.source import Source
from prepost_core.reading.finding.header_row import unique_names
from prepost_core.reading.grid import Cells, cells_of
from prepost_core.reading.table import Column, Table


def table_from_frame(frame: pd.DataFrame, source: Source) -> Table:
    positions = np.arange(len(frame))
    headings = [str(name) for name in frame.columns]
    columns = tuple(
        Column(name, _cells(frame.iloc[:, index]), positions, aliases=(heading,))
        for index, (name, heading) in enumerate(zip(unique_names(headings), headings, strict=True))
    )
    return Table(source, columns, positions + 1)


def _cells(series: "pd.Series[float]") -> Cells:
    if series.dtype.kind in "iuf":
        return Cells([0, len(series)], numbers=np.array(series.to_numpy(float, na_value=np.nan), float))
    values: Sequence[object] = series.astype(object).where(series.notna(), "").tolist()
    return cells_of(values)
