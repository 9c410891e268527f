"""The board's questions: capital, outlook, stresses and limits."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from fofcore.answers import shown_years
from fofcore.charts import style
from fofcore.charts.style import bars, calendar, fan, figure, line, room_for_labels, rows, year_axis
from fofcore.mix.capital import CapitalResult
from fofcore.mix.outlook import Outlook
from fofcore.mix.result import MixResult
from fofcore.mix.stress import Sensitivity, StressResult
from fofcore.risk import Estimate
from fofcore.study import Study
from fofcore.words import asset_label, percent, worst_futures

_BANDS = ("95% of futures", "80%", "50%")


def capital_needs(study: Study, capital: CapitalResult) -> go.Figure:
    needs = {
        "Best mix": capital.mix,
        "Best single strategy": capital.best_single,
        "Current policy": capital.policy,
    }
    amounts = {"The fund has": study.capital} | {
        name: need.value for name, need in needs.items() if need
    }
    values = list(amounts.values())
    saving = amounts.get("Best single strategy", 0) - amounts.get("Best mix", np.inf)
    title = (
        f"Mixing needs {study.money(saving, 2)} less capital than the best single strategy"
        if saving > 1e-3 * study.capital
        else "What the fund has, and what it needs"
    )
    colours = [style.CASE_COLOURS.get(name, style.INK) for name in amounts]
    return figure(
        title,
        [bars("Capital", values, colours, [study.money(value) for value in values])],
        x=room_for_labels(values, 0.25),
        y=rows(list(amounts)),
        height=40 + 46 * len(values),
    )


def capital_against_delta(study: Study, needs: Mapping[float, Estimate | None]) -> go.Figure:
    known = {delta: need.value for delta, need in needs.items() if need}
    levels, values = list(known), list(known.values())
    title = "No capital is enough at any level"
    if known:
        title = (
            f"The need goes from {study.money(values[0])} at δ = {percent(levels[0])} to "
            f"{study.money(values[-1])} at {percent(levels[-1])}"
        )
    colours = [style.MIX if value <= study.capital else style.BAD for value in values]
    texts = [f"{study.money(v)}{'' if v <= study.capital else ' (gap)'}" for v in values]
    return figure(
        title,
        [bars("Capital needed", values, colours, texts)],
        x=room_for_labels([*values, study.capital], 0.35),
        y=rows([f"δ = {percent(level)}" for level in levels]),
        height=40 + 44 * len(needs),
    )


def funding_fan(study: Study, outlook: Outlook) -> go.Figure:
    first = outlook.funded_from
    ratios = outlook.funding_ratio[:, : shown_years(study) + 1 - first]
    last = first + ratios.shape[1] - 1
    years = calendar(study, range(first, last + 1))
    red_line = line(
        "Red line", [years[0], years[-1]], [study.funding.red_line] * 2, style.BAD, dash="dash"
    )
    # The best futures grow without bound; the board's interest is in the lower half.
    top = min(float(ratios.max()), max(2 * float(ratios[3, 0]), 3.0))
    return figure(
        f"The median funding ratio goes from {percent(ratios[3, 0], 0)} to "
        f"{percent(ratios[3, -1], 0)} by {study.date(last)}",
        [*fan(years, ratios, _BANDS, style.MIX), red_line],
        x={"title": year_axis(study)},
        y={
            "title": f"Funding ratio at {percent(study.funding.discount_rate)}",
            "tickformat": ".0%",
            "range": [
                max(min(float(ratios.min()), 0), -0.5 * top),
                max(top, study.funding.red_line) * 1.03,
            ],
        },
        height=380,
    )


def wealth_fan(study: Study, outlook: Outlook) -> go.Figure:
    last = shown_years(study)
    wealth = outlook.wealth[:, : last + 1]
    return figure(
        f"Median wealth in {study.date(last)} is {study.money(wealth[3, -1])} in today's money",
        fan(calendar(study, range(last + 1)), wealth, _BANDS, style.MIX),
        x={"title": year_axis(study)},
        y={
            "title": f"Today's money, {study.money.label}",
            "rangemode": "tozero",
            "tickformat": ",~r",
        },
    )


def sample_paths(study: Study, outlook: Outlook) -> go.Figure:
    years, scale = calendar(study, range(study.years + 1)), style.SymmetricLog(study.capital / 10)
    colours = {"Good": "#009E73", "Median": style.MIX, "Bad": style.BAD}
    places = np.array([scale(path) for path in outlook.paths.values()])
    traces = [
        line(name, years, place, colours[name])
        | {"hovertext": [style.label(study.money(value)) for value in path], "hoverinfo": "x+text"}
        for (name, path), place in zip(outlook.paths.items(), places, strict=True)
    ]
    return figure(
        f"A bad future ends with a {study.money.outcome(-outlook.paths['Bad'][-1], 2)} in today's "
        "money",
        traces,
        x={"title": year_axis(study)},
        y=scale.axis(
            min(places.min(), 0), places.max(), f"Wealth in today's money, {study.money.label}"
        ),
    )


def chances(study: Study, outlook: Outlook) -> go.Figure:
    years = calendar(study, range(study.years + 1))
    traces = [
        line("Has run out", years, outlook.run_out, style.BAD),
        line("… and for good", years, outlook.run_out_for_good, style.INK, width=1.2),
    ]
    if outlook.ever_below_red_line:
        below = outlook.below_red_line[: study.funding.years + 1]
        traces.append(
            line(
                "Has been below the red line", years[: len(below)], below, style.POLICY, dash="dash"
            )
        )
    reached = np.flatnonzero(outlook.run_out >= 0.01)
    title = (
        f"The chance of having run out passes 1% in {study.date(int(reached[0]))}"
        if len(reached)
        else "The chance of having run out stays under 1%"
    )
    return figure(
        title,
        traces,
        x={"title": year_axis(study)},
        y={"title": "Share of futures", "tickformat": ".2~%", "rangemode": "tozero"},
        showlegend=True,
    )


def borrowing(study: Study, outlook: Outlook) -> go.Figure:
    peak = int(outlook.borrowing.argmax())
    return figure(
        f"Borrowing is likeliest in {study.date(peak)}"
        if outlook.borrowing.any()
        else "The fund never borrows",
        [line("Borrowing", calendar(study, range(study.years)), outlook.borrowing, style.MIX)],
        x={"title": year_axis(study)},
        y={"title": "Share of futures with a loan", "tickformat": ".1~%", "rangemode": "tozero"},
    )


def allocation_over_time(study: Study, outlook: Outlook) -> go.Figure:
    last = min(study.funding.years, study.years - 1)
    names, shares = study.market.asset_names, outlook.allocation[: last + 1]
    top = int(shares[0].argmax())
    colours = style.asset_colours(names)
    return style.stacked_areas(
        f"On average, the share in {asset_label(names[top])} goes from "
        f"{percent(shares[0, top], 0)} to {percent(shares[-1, top], 0)} by {study.date(last)}",
        calendar(study, range(last + 1)),
        [(asset_label(name), shares[:, at], colours[name]) for at, name in enumerate(names)],
        x={"title": year_axis(study)},
        y_title="Share of holdings",
    )


def stresses(study: Study, result: MixResult, results: list[StressResult]) -> go.Figure:
    cases = [
        StressResult("No stress", result.outcome, result.outcome),
        *(r for r in results if r.kept),
    ]
    traces = []
    for name, colour, found in (
        ("We keep our mix", style.MIX, [case.kept for case in cases]),
        ("We re-optimise", "#8FBBD6", [case.reoptimised for case in cases]),
    ):
        values = [-outcome.cvar.value if outcome else 0.0 for outcome in found]
        texts = [study.money.outcome(outcome.cvar.value) if outcome else "" for outcome in found]
        traces.append(bars(name, values, colour, texts))
    in_deficit = sum(value < 0 for value in traces[0]["x"][1:])
    return figure(
        f"With our mix, {in_deficit} of {len(cases) - 1} stresses leave "
        f"{worst_futures(study.delta)} in deficit",
        traces,
        x=room_for_labels(traces[0]["x"] + traces[1]["x"], 0.7)
        | {"title": f"Average result in those futures, in {study.date(study.years)}"},
        y=rows([case.name for case in cases], 18),
        height=90 + 54 * len(cases),
    )


def tornado(study: Study, base: float, found: list[Sensitivity]) -> go.Figure:
    known = [row for row in found if not row.reason]
    traces = []
    for name, colour, needs in (
        ("Assumption lower", "#8FBBD6", [row.lower or 0.0 for row in known]),
        ("Assumption higher", style.MIX, [row.higher or 0.0 for row in known]),
    ):
        traces.append(
            bars(name, [need - base for need in needs], colour, list(map(study.money, needs)))
        )
    return figure(
        f"{known[0].name.split(',')[0]}: the assumption that moves the capital needed most"
        if known
        else "No assumption could be moved",
        traces,
        x=room_for_labels(traces[0]["x"] + traces[1]["x"], 0.2)
        | {"title": f"Capital needed; the line is today's {study.money(base)}"},
        y=rows([row.name for row in known], 24),
        height=100 + 50 * len(known),
        barmode="overlay",
    )
