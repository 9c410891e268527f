"""Excel workbooks and Parquet files."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.compute as pc

from fofcore.errors import InputError
from fofcore.tables.grid import Cells, Grid, check_bytes, check_shape, columns_of, trimmed


@contextmanager
def _damage_reported(kind: str) -> Iterator[None]:
    """Turn whatever a parser raises on a broken file into advice."""
    try:
        yield
    except BaseException as error:
        panic = type(error).__name__ == "PanicException"  # Rust's, which is no Exception
        if isinstance(error, InputError) or not (panic or isinstance(error, Exception)):
            raise
        raise InputError(
            f"This {kind} is damaged or protected by a password. Open it and save a plain copy, "
            "or save it as CSV."
        ) from None


def workbook_grids(data: bytes) -> list[Grid]:
    """Return the sheets that hold anything."""
    from python_calamine import CalamineWorkbook

    with _damage_reported("workbook"):
        if data.startswith(b"PK"):
            _check_unpacked(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = []
        for name in workbook.sheet_names:
            rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            columns = columns_of([_text(cell) for cell in row] for row in rows)
            if any(pc.any(pc.not_equal(column, "")).as_py() for column in columns):
                grids.append(Grid(columns, sheet=name))
        return grids


def _check_unpacked(data: bytes) -> None:
    """Refuse what would swell in memory: the parser fills in every cell up to the furthest one."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(entry.file_size for entry in archive.infolist()), " once unpacked")
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "This archive is not an .xlsx workbook. Save the table as .xlsx or CSV."
            )
        height = 0
        for entry in archive.infolist():
            content = archive.read(entry)
            if b"sheetData" not in content:
                continue
            letters = set(re.findall(rb"""\sr=["']([A-Za-z]+)\d""", content))
            rows = set(re.findall(rb"""\sr=["'][A-Za-z]*(\d+)""", content))
            height += max(map(int, rows), default=0)
            check_shape(height, max(map(_column_number, letters), default=1))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[:-5:-1]))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e16:
            return str(int(cell))
        # With an exponent, 1.234 cannot be taken for a thousand and more.
        return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return str(cell)


def parquet_grid(data: bytes) -> Grid:
    import pyarrow.parquet as pq

    with _damage_reported("Parquet file"):
        layout = pq.read_metadata(pa.BufferReader(data))
        check_shape(layout.num_rows, layout.num_columns)
        groups = map(layout.row_group, range(layout.num_row_groups))
        check_bytes(sum(group.total_byte_size for group in groups), " once unpacked")
        # Repeated text stays a dictionary until its full size is known.
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=layout.schema.names)
        table = file.read(use_threads=False)
        check_bytes(sum(map(_unpacked_size, table.columns)), " once unpacked")
        names = [name for name in table.column_names if not name.startswith("__index_level_")]
        return Grid([_parquet_column(name, table[name]) for name in names], "point")


def _unpacked_size(column: pa.ChunkedArray) -> int:
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    lengths = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(length).as_py() or 0 for length in lengths)


def _parquet_column(name: str, column: pa.ChunkedArray) -> Cells:
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.date32())
    text = column.cast(pa.string()).fill_null("")
    return trimmed(pa.concat_arrays([pa.array([name]), *text.chunks]))
