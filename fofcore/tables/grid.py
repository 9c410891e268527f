"""A file as a grid of text cells, whatever its format. Only `Source.at` touches the disk."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias

import pyarrow as pa
import pyarrow.compute as pc

from fofcore.errors import InputError

MAX_BYTES = 100 * 2**20
MAX_CELLS = 25_000_000
MAX_COLUMNS = 2_100
_ROWS_AT_ONCE = 5_000

Cells: TypeAlias = pa.Array
"""A column of trimmed text. An empty cell is ""."""
Decimal = Literal["point", "comma"]


@dataclass(frozen=True)
class Source:
    """A file's name and contents."""

    name: str
    data: bytes = field(repr=False)

    def __post_init__(self) -> None:
        check_bytes(len(self.data))

    @classmethod
    def at(cls, path: str | PathLike[str]) -> "Source":
        try:
            with Path(path).open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"Cannot read '{path}': {cause}. Check the path.") from None
        return cls(Path(path).name, data)


@dataclass(frozen=True)
class Grid:
    """Columns of equal length. Row 0 is the file's row 1.

    Attributes:
        usual_decimal: The decimal mark that the format implies where the numbers do not show it.
    """

    columns: list[Cells]
    usual_decimal: Decimal | None = None
    sheet: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[str]:
        return [column[int(index)].as_py() for column in self.columns]


def check_bytes(size: int, state: str = "") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES // 2**20} MB{state}. "
            "Remove the rows, columns or sheets that are not needed."
        )


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"The table spans at least {rows:,} rows and {columns:,} columns. The limits are "
            f"{MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells. Remove what is not needed."
        )


def columns_of(rows: Iterable[Sequence[str]]) -> list[Cells]:
    """Turn ragged rows into columns, a few thousand rows at a time to spare memory."""
    chunks: list[list[Cells]] = []
    height, rows = 0, iter(rows)
    while batch := list(islice(rows, _ROWS_AT_ONCE)):
        width = max(len(chunks), *map(len, batch))
        check_shape(height + len(batch), width)
        chunks += [[pa.repeat("", height)] for _ in range(width - len(chunks))]
        for chunk, cells in zip_longest(chunks, zip_longest(*batch, fillvalue="")):
            chunk.append(pa.array(cells or [""] * len(batch), pa.string()))
        height += len(batch)
    return [trimmed(pa.concat_arrays(chunks.pop(0))) for _ in range(len(chunks))]


def trimmed(cells: Cells) -> Cells:
    return pc.utf8_trim(cells, " \t\r\n\u00a0\u202f\u2009\u3000\u200b\ufeff\x1a")
