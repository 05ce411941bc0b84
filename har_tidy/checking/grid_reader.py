"""Read a file or a DataFrame into a grid."""

import pandas as pd

from har_tidy.checking import remedies
from har_tidy.checking.grid import Grid
from har_tidy.checking.report import Finding
from har_tidy.options import PathLike, as_path
from har_tidy.standard import expect_a_frame, is_a_table
from har_tidy.tables.cells import cells_of_file, cells_of_frame
from har_tidy.tables.parquet import existing_table


def read_grid(table: PathLike | pd.DataFrame) -> Grid:
    if isinstance(table, pd.DataFrame) or is_a_table(table):
        title, names, columns, fault = cells_of_frame(expect_a_frame(table), "The table")
    else:
        title, names, columns, fault = cells_of_file(existing_table(as_path(table)))
    notes = (Finding("header", fault, fix=str(remedies.QUOTE)),) if fault else ()
    return Grid(title, names, columns, notes)
