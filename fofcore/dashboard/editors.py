"""Editors for the parts of a study that are tables."""

from typing import Any

import streamlit as st

from fofcore.dashboard import controls, forms, state
from fofcore.dashboard.controls import from_percent, to_percent
from fofcore.dashboard.forms import Row, name_column, percent_column
from fofcore.errors import InputError
from fofcore.markets.roles import asset_roles
from fofcore.mix.strategies import candidates
from fofcore.study import Assumptions, CvarBlend, History, Members, Policy, ShareLimit, Study
from fofcore.study.base import MAX_YEARS
from fofcore.study.strategies import FAMILY_LABELS
from fofcore.words import asset_label

_STRESS_SHIFTS = {
    "crash": "Crash",
    "yields": "Yields",
    "risky_returns": "Risky returns",
    "safe_returns": "Safe returns",
    "inflation": "Inflation",
    "wages": "Real wages",
}


def _by_asset(study: Study, columns: dict[str, Any]) -> list[Row]:
    """Return a row per asset, with each column's shares in percent."""
    return [
        {"Asset": asset_label(name)}
        | {label: to_percent(shares.get(name)) for label, shares in columns.items()}
        for name in study.market.asset_names
    ]


def _columns(*labels: str) -> dict[str, Any]:
    return {"Asset": name_column()} | {label: percent_column() for label in labels}


def roles() -> None:
    study = state.study()
    now, names = asset_roles(study), study.market.asset_names
    controls.choice(
        "Cash: deficits are borrowed at its return",
        "assets.cash",
        {n: asset_label(n) for n in names},
        now.cash,
    )
    parts = {"Safe part": "safe", "Risky part": "risky", "Yearly fee": "fees"}

    def change(study: Study, rows: list[Row]) -> Study:
        for label, part in parts.items():
            try:
                study = study.replace_at(f"assets.{part}", forms.shares(names, rows, label))
            except InputError as error:
                raise InputError(f"{label}: {error.reason}") from None
        return study

    rows = _by_asset(study, {label: getattr(now, part) for label, part in parts.items()})
    forms.editor("roles", rows, _columns(*parts), change)


def asset_assumptions(market: Assumptions) -> None:
    expected = {asset.name: asset.expected_return for asset in market.assets}
    volatility = {asset.name: asset.volatility for asset in market.assets}
    columns = {f"Expected return ({market.mean})": expected, "Volatility": volatility}

    def change(study: Study, rows: list[Row]) -> Study:
        assets = [
            dict(
                zip(
                    ("name", "expected_return", "volatility"),
                    (name, *(from_percent(row[c]) for c in columns)),
                    strict=True,
                )
            )
            for name, row in zip(market.asset_names, rows, strict=True)
        ]
        return study.replace_at("market.assets", assets)

    forms.editor("asset_assumptions", _by_asset(state.study(), columns), _columns(*columns), change)


def recentring(market: History) -> None:
    label = "Your expected growth a year (empty: as in the history)"

    def change(study: Study, rows: list[Row]) -> Study:
        pairs = zip(market.asset_names, (from_percent(row[label]) for row in rows), strict=True)
        return study.replace_at(
            "market.expected_returns", {n: r for n, r in pairs if r is not None}
        )

    forms.editor(
        "recentring",
        _by_asset(state.study(), {label: market.expected_returns}),
        _columns(label),
        change,
    )


def early_retirement(members: Members) -> None:
    forms.editor(
        "early_retirement",
        [
            {"By age": step.age, "Have retired": to_percent(step.retired)}
            for step in members.early_retirement
        ],
        {"By age": st.column_config.NumberColumn(step=1), "Have retired": percent_column()},
        lambda study, rows: study.replace_at(
            "liabilities.early_retirement",
            [{"age": row["By age"], "retired": from_percent(row["Have retired"])} for row in rows],
        ),
        num_rows="dynamic",
    )


def policy_allocation() -> None:
    study = state.study()
    held = (study.policy and study.policy.allocation) or {}
    forms.editor(
        "policy_allocation",
        _by_asset(study, {"Share": held}),
        _columns("Share"),
        lambda study, rows: study.replace(
            policy=Policy(allocation=forms.shares(study.market.asset_names, rows, "Share"))
        ),
    )


def policy_strategies() -> None:
    study = state.study()
    held = (study.policy and study.policy.strategies) or {}
    names = list(dict.fromkeys([*held, *(strategy.name for strategy in candidates(study))]))
    forms.editor(
        "policy_strategies",
        [{"Strategy": name, "Share": to_percent(held.get(name))} for name in names],
        {"Strategy": name_column(width="large"), "Share": percent_column()},
        lambda study, rows: study.replace(
            policy=Policy(strategies=forms.shares(names, rows, "Share"))
        ),
    )


def share_limits() -> None:
    """Two tables: limits on assets or groups of them, and on families or strategies."""
    study = state.study()
    assets = {asset_label(name): name for name in study.market.asset_names}
    on_assets = [limit for limit in study.limits.shares if limit.assets]
    on_weights = [limit for limit in study.limits.shares if not limit.assets]
    bounds = {"At least": percent_column(), "At most": percent_column()}

    def shown(limit: ShareLimit) -> Row:
        return {
            "At least": to_percent(limit.at_least or None),
            "At most": to_percent(limit.at_most if limit.at_most < 1 else None),
        }

    def entered(row: Row, **subject: object) -> Row:
        at_most = from_percent(row["At most"])
        return {
            **subject,
            "at_least": from_percent(row["At least"]) or 0,
            "at_most": 1 if at_most is None else at_most,
        }

    st.markdown("**Today's allocation**, by asset or by group of assets")
    single = {limit.assets: limit for limit in reversed(on_assets) if len(limit.assets or ()) == 1}
    groups = [limit for limit in on_assets if single.get(limit.assets) is not limit]
    rows: list[Row] = [
        {"Assets": [label]} | (shown(single[(name,)]) if (name,) in single else {})
        for label, name in assets.items()
    ]
    rows += [
        {"Assets": list(map(asset_label, limit.assets or ()))} | shown(limit) for limit in groups
    ]

    def change_assets(study: Study, rows: list[Row]) -> Study:
        limited = [row for row in rows if row["At least"] is not None or row["At most"] is not None]
        new = [
            entered(row, assets=[assets.get(label, label) for label in row["Assets"] or ()] or None)
            for row in limited
        ]
        return study.replace_at(
            "limits.shares", [*new, *(s for s in study.limits.shares if not s.assets)]
        )

    chooser = st.column_config.MultiselectColumn(options=list(assets), width="medium")
    forms.editor(
        "asset_limits", rows, {"Assets": chooser, **bounds}, change_assets, num_rows="dynamic"
    )

    st.markdown("**Weight in the mix**, by family or by strategy")
    families = {label: family for family, label in FAMILY_LABELS.items()}
    rows = [
        {"Holding": FAMILY_LABELS[s.family] if s.family else s.strategy} | shown(s)
        for s in on_weights
    ]
    rows += [
        {"Holding": label} for label in families if all(row["Holding"] != label for row in rows)
    ]

    def change_weights(study: Study, rows: list[Row]) -> Study:
        new = [
            entered(row, family=families[name])
            if (name := row["Holding"]) in families
            else entered(row, strategy=name)
            for row in rows
            if row["At least"] is not None or row["At most"] is not None
        ]
        return study.replace_at(
            "limits.shares", [*(s for s in study.limits.shares if s.assets), *new]
        )

    names = dict.fromkeys([*(row["Holding"] for row in rows), *(s.name for s in candidates(study))])
    chooser = st.column_config.SelectboxColumn(options=list(names), width="medium")
    forms.editor(
        "weight_limits", rows, {"Holding": chooser, **bounds}, change_weights, num_rows="dynamic"
    )


def blend_levels(blend: CvarBlend) -> None:
    forms.editor(
        "blend_levels",
        [
            {"Confidence level": to_percent(at.delta), "Weight": to_percent(at.weight)}
            for at in blend.levels
        ],
        {"Confidence level": percent_column(), "Weight": percent_column()},
        lambda study, rows: study.replace_at(
            "risk.levels",
            [
                {"delta": from_percent(r["Confidence level"]), "weight": from_percent(r["Weight"])}
                for r in rows
            ],
        ),
        num_rows="dynamic",
    )


def stresses() -> None:
    rows = [
        {"Name": stress.name}
        | {
            label: to_percent(getattr(stress, name) or None)
            for name, label in _STRESS_SHIFTS.items()
        }
        | {
            "For years": stress.years if stress.years < MAX_YEARS else None,
            "Extra years of life": stress.longevity or None,
        }
        for stress in state.study().stresses
    ]
    columns = {
        "Name": st.column_config.TextColumn(pinned=True),
        **{label: percent_column() for label in _STRESS_SHIFTS.values()},
        "For years": st.column_config.NumberColumn(step=1),
        "Extra years of life": st.column_config.NumberColumn(),
    }

    def stress(row: Row) -> Row:
        shifts = {name: from_percent(row[label]) or 0 for name, label in _STRESS_SHIFTS.items()}
        lasting = {
            "years": row["For years"] or MAX_YEARS,
            "longevity": row["Extra years of life"] or 0,
        }
        return {"name": row["Name"] or "Unnamed stress", **shifts, **lasting}

    forms.editor(
        "stresses",
        rows,
        columns,
        lambda study, rows: study.replace(stresses=list(map(stress, rows))),
        num_rows="dynamic",
    )
