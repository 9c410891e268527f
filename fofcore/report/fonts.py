"""The report's typeface: FiraGO, embedded, which covers Latin, Greek and Cyrillic."""

import functools
import io
import itertools
from xml.sax.saxutils import escape

import pymupdf_fonts
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "FiraGO", "FiraGO-Bold"
_EAST_ASIAN = "STSong-Light"  # PDF readers supply it


@functools.cache
def register() -> frozenset[int]:
    """Register the fonts, and return the characters that the regular one has."""
    regular = TTFont(REGULAR, io.BytesIO(pymupdf_fonts.myfont("figo")))
    for font in (
        regular,
        TTFont(BOLD, io.BytesIO(pymupdf_fonts.myfont("figbo"))),
        UnicodeCIDFont(_EAST_ASIAN),
    ):
        pdfmetrics.registerFont(font)
    return frozenset(regular.face.charToGlyph)


def markup(text: str) -> str:
    """Return ReportLab markup that shows `text` as it is."""
    known = register()
    runs = itertools.groupby(text, lambda character: ord(character) in known)
    return "".join(
        escape("".join(run))
        if covered
        else f'<font name="{_EAST_ASIAN}">{escape("".join(run))}</font>'
        for covered, run in runs
    )
