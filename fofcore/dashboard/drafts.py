"""Editable tables whose edits outlast a visit to another tab or page."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

TYPED_CORRELATIONS = "draft_pairs"


@dataclass
class _Draft:
    """`given` stays as it is while on screen: an editor that is fed its own output drops edits."""

    version: str
    given: pd.DataFrame
    edited: pd.DataFrame
    widget: str


def editor(key: str, version: str, start: pd.DataFrame, **options: Any) -> pd.DataFrame:
    """Return the table as edited. A new `version` begins again from `start`."""
    draft: _Draft | None = st.session_state.get(f"draft_{key}")
    if draft is None or draft.version != version:
        draft = _begin(key, version, start)
    elif draft.widget not in st.session_state:  # it has been off the screen
        draft = _begin(key, version, draft.edited.reset_index(drop=True).astype(start.dtypes))
    draft.edited = st.data_editor(
        draft.given, key=draft.widget, hide_index=True, placeholder="", **options
    )
    return draft.edited


def discard(key: str) -> None:
    st.session_state.pop(f"draft_{key}", None)


def discard_all() -> None:
    for key, value in list(st.session_state.items()):
        if isinstance(value, _Draft) or str(key).startswith(TYPED_CORRELATIONS):
            del st.session_state[key]


def _begin(key: str, version: str, table: pd.DataFrame) -> _Draft:
    begun = st.session_state["drafts_begun"] = st.session_state.get("drafts_begun", 0) + 1
    draft = st.session_state[f"draft_{key}"] = _Draft(version, table, table, f"{key}_{begun}")
    return draft
