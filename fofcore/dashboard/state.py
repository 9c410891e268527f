"""One visitor's study. Widgets show it and ask to change it; it is never left invalid."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fofcore import escape
from fofcore.dashboard.caching import StreamlitCache
from fofcore.errors import FofcoreError, InputError
from fofcore.mix.optimum import optimize
from fofcore.mix.paper import PAPER_VALIDATION
from fofcore.mix.result import MixResult
from fofcore.study import ScenarioFile, Study
from fofcore.study.link import Link
from fofcore.workspace import Workspace

Change = Callable[[Study], Study]

LINK_PARAMETER = "study"
MAX_FIT = 20_000
MAX_STRATEGIES = 300
_BAR_AFTER_SECONDS = 0.5
_BAR_EVERY_SECONDS = 0.25


@dataclass
class Visit:
    """All that is kept of a browser tab, in memory only.

    Attributes:
        solved: The last study that gave a result, to fall back on.
        faults: By control: why its value was refused, and the change to try again later.
        waiting: A link or study that lacks its files, and those loaded for it so far.
    """

    study: Study = field(default_factory=Study)
    solved: Study = field(default_factory=Study)
    started: bool = False
    last_control: str = ""
    faults: dict[str, tuple[str, Change | None]] = field(default_factory=dict)
    notice: str = ""
    waiting: tuple[Link, Study] | None = None
    link_seen: str = ""
    pinned: dict[str, Study] = field(default_factory=dict)
    bar: DeltaGenerator | None = None


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    found: Visit = st.session_state["visit"]
    return found


def study() -> Study:
    return visit().study


def within_limits(case: Study) -> Study:
    """Hold a study from any source to what the widgets allow: the server is shared."""
    if isinstance(case.market, ScenarioFile):
        if case.scenarios > MAX_FIT or case.validation > PAPER_VALIDATION:
            fit = min(case.scenarios, MAX_FIT)
            case = case.replace(scenarios=fit, validation=min(case.validation, PAPER_VALIDATION))
    elif case.scenarios > MAX_FIT or case.validation > PAPER_VALIDATION:
        raise InputError(
            f"The dashboard runs up to {MAX_FIT:,} + {PAPER_VALIDATION:,} scenarios. "
            "Lower them, or use the command line."
        )
    if case.strategy_count > MAX_STRATEGIES:
        raise InputError(
            f"That makes {case.strategy_count:,} strategies, and the dashboard runs up to "
            f"{MAX_STRATEGIES}. Remove some values, or use the command line."
        )
    return case


def commit(control: str, change: Change) -> bool:
    """Apply a change, or leave the study as it is and note why beside the control."""
    now = visit()
    try:
        now.study = within_limits(change(now.study))
    except InputError as error:
        now.faults[control] = (error.reason, change)
        return False
    now.last_control, now.notice = control, ""
    now.faults.pop(control, None)
    # A value may have been refused only because of the one that has just changed.
    for other, (_, retry) in list(now.faults.items()):
        if retry is not None:
            with suppress(InputError):
                now.study = within_limits(retry(now.study))
                del now.faults[other]
    st.query_params.pop(LINK_PARAMETER, None)  # the address would no longer show this case
    return True


def adopt(case: Study) -> None:
    """Replace the whole study."""
    now = visit()
    now.study = within_limits(case)
    now.faults, now.waiting, now.notice, now.last_control = {}, None, "", ""


def open_link(link: Link) -> None:
    """Show a link's study, or a stand-in until its files are loaded."""
    complete = link.completed(study() if link.was_made_with(study()) else None)
    adopt(complete or link.stand_in())
    visit().waiting = None if complete else (link, Study())


def workspace() -> Workspace:
    """Return a workspace that shows progress. Moving a control interrupts it at the next report."""
    bar, due = visit().bar, time.monotonic() + _BAR_AFTER_SECONDS

    def progress(step: str, done: float) -> None:
        nonlocal due
        if bar is not None and time.monotonic() > due:
            bar.progress(done, text=escape.markdown(f"{step}…"))
            due = time.monotonic() + _BAR_EVERY_SECONDS

    return Workspace(progress, cache=StreamlitCache(study()))


def result() -> MixResult:
    return optimize(study(), workspace=workspace())


def solve_or_go_back() -> None:
    """Make sure that there is a result: undo a change that has none, and say why."""
    now = visit()
    trying = now.study
    if now.bar is not None and not now.started:  # a new server compiles before it can report
        now.bar.progress(0.0, text="Starting…")
    try:
        result()
    except FofcoreError as error:
        if trying is now.solved:
            raise
        if now.study is not trying:  # a newer run has taken over
            st.stop()
        now.study = now.solved
        reason = error.reason if isinstance(error, InputError) else str(error)
        now.notice = f"{reason} The figures shown are those from before."
        if now.last_control:
            now.faults[now.last_control] = (reason, None)
        st.rerun()
    now.solved, now.started = trying, True
