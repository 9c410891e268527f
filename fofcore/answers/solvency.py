"""The solvency plan and its rolling test, in words."""

from collections.abc import Mapping, Sequence

from fofcore.answers.shapes import Headline, Rows
from fofcore.risk import Estimate
from fofcore.solvency.backtest import Backtest, Duel
from fofcore.solvency.plan import SolvencyPlan, Standing
from fofcore.solvency.rules import KIND_LABELS
from fofcore.study.solvency import ATTITUDES, Solvency
from fofcore.words import counted, listing, percent

ZONE_LABELS = {
    "bankrupt": "Bankrupt",
    "crisis": "Crisis",
    "below target": "Below target",
    "target": "Target zone",
}
_IN_ZONE = {
    "bankrupt": "bankrupt",
    "crisis": "in the crisis zone",
    "below target": "below its target zone",
    "target": "in its target zone",
}
_WORTH_NAMING = 0.0005


def plan_sentence(settings: Solvency, plan: SolvencyPlan) -> str:
    least, parts = _WORTH_NAMING * sum(plan.holdings.values()), []
    for verb, sign in (("buy", 1), ("sell", -1)):
        if trades := [
            f"{settings.money(sign * amount)} of {asset}"
            for asset, amount in plan.trades.items()
            if sign * amount > least and asset not in ("cash", "loans")
        ]:
            parts.append(f"{verb} {listing(trades)}")
    action = f"Today, {'; '.join(parts)}." if parts else "Today, keep the investments as they are."
    if plan.before.statutory_zone == "bankrupt":
        gap = settings.money(-plan.before.capital)
        return f"The insurer is bankrupt already, by {gap}. No trade mends that."
    return f"{action} The insurer is then {_IN_ZONE[plan.after.statutory_zone]}."


def _times(capital: float, border: float) -> str:
    return f"{capital / border:.2f}×".replace("-", "−") if border > 0 else "No border"


def plan_headlines(settings: Solvency, plan: SolvencyPlan) -> list[Headline]:
    after, money = plan.after, settings.money
    stocks = settings.stocks.held / sum(settings.holdings)
    return [
        Headline(
            "Stocks after today's trades",
            percent(plan.allocation["stocks"], 0),
            f"Now {percent(stocks, 0)}.",
        ),
        Headline(
            "Solvency capital against the legal border",
            _times(after.capital, after.statutory_border),
            f"Under 1× is a crisis, and the target starts at {settings.statute.target:g}×.",
        ),
        Headline(
            f"Bonuses for {settings.valuation_year + 1}",
            money(plan.bonus),
            f"Today's trades cost {money(plan.trading_costs, 2)}.",
        ),
    ]


def trade_rows(settings: Solvency, plan: SolvencyPlan) -> Rows:
    def trade(asset: str, amount: float) -> str:
        verbs = ("Add", "Draw") if asset == "cash" else ("Buy", "Sell")
        return f"{verbs[amount < 0]} {settings.money(abs(amount))}" if amount else "Keep"

    return [
        {
            "Asset": asset.capitalize(),
            "Held": settings.money(held),
            "Trade": trade(asset, plan.trades[asset]),
            "After": settings.money(plan.holdings[asset]),
            "Share": percent(plan.allocation[asset], 1),
        }
        for asset, held in zip(plan.holdings, settings.holdings, strict=True)
    ]


def trade_figures(settings: Solvency, plan: SolvencyPlan) -> list[dict[str, str | float]]:
    unit = settings.money.label
    return [
        {
            "Asset": asset,
            f"Now, {unit}": held,
            f"Bought, {unit}": plan.trades[asset],
            f"Then, {unit}": plan.holdings[asset],
            "Share": plan.allocation[asset],
        }
        for asset, held in zip(plan.holdings, settings.holdings, strict=True)
    ]


def policy_figures(test: Backtest) -> list[dict[str, str | float]]:
    return [
        {"Policy": policy.name}
        | {
            f"{name}{end}": value
            for name, estimate in (
                ("Final capital over reserves", policy.solvency),
                ("Ever bankrupt", policy.bankruptcy),
            )
            for end, value in (
                ("", estimate.value),
                (", from", estimate.low),
                (", to", estimate.high),
            )
        }
        | {"Years with a limit broken": policy.limits_broken}
        for policy in test.policies
    ]


def standing_rows(settings: Solvency, plan: SolvencyPlan) -> Rows:
    def cells(at: Standing) -> list[str]:
        return [
            settings.money(at.capital),
            *(
                f"{settings.money(border)}: {_times(at.capital, border)}, "
                f"{ZONE_LABELS[zone].lower()}"
                for border, zone in ((at.statutory_border, at.statutory_zone), (at.border, at.zone))
            ),
        ]

    names = ("Solvency capital", "Legal border (exact)", "The plan's simpler border (convex)")
    return [
        {"Solvency": name, "Now": before, "After today": after}
        for name, before, after in zip(names, cells(plan.before), cells(plan.after), strict=True)
    ]


def tree_sentence(settings: Solvency, plan: SolvencyPlan) -> str:
    failing = percent(plan.bankrupt_share, 1) if plan.bankrupt_share >= 0.0005 else "under 0.1%"
    return (
        f"Planned over {counted(sum(settings.tree.periods), 'year')} on a tree of "
        f"{plan.futures:,} futures, "
        f"in {failing if plan.bankrupt_share else 'none'} of which the insurer goes bankrupt. The "
        "plan knows its tree, so that flatters it: the test on futures that it has not seen is "
        "the fair measure."
    )


def spread_sentence(settings: Solvency, found: Sequence[SolvencyPlan]) -> str:
    shares = [plan.allocation["stocks"] for plan in found]
    low, high = percent(min(shares), 1), percent(max(shares), 1)
    opening = f"On {len(found)} trees drawn with other random numbers, today's share of stocks"
    if low != high:
        return (
            f"{opening} runs from {low} to {high}: {100 * (max(shares) - min(shares)):.1f} points."
        )
    edge = found[0].after.capital - settings.statute.target * found[0].after.border
    at_edge = abs(edge) < 1e-4 * settings.reserves_today
    reason = " The edge of the target zone holds it there." if at_edge else ""
    return f"{opening} is {low} every time.{reason}"


def attitude_rows(settings: Solvency, found: Mapping[str, SolvencyPlan]) -> Rows:
    return [
        {
            "Attitude": ATTITUDES[name],
            "Stocks": percent(plan.allocation["stocks"], 0),
            "Against the legal border": _times(plan.after.capital, plan.after.statutory_border),
            "Zone": ZONE_LABELS[plan.after.statutory_zone],
            "Bonuses": settings.money(plan.bonus),
        }
        for name, plan in found.items()
    ]


def policy_rows(test: Backtest) -> Rows:
    """The presets, and the rules that they are set against."""
    rivals = {duel.rule for duel in test.duels}
    return [
        {
            "Policy": ATTITUDES.get(policy.name, policy.name),
            "Final capital over reserves": _with_range(policy.solvency, 0),
            "Ever bankrupt": _with_range(policy.bankruptcy, 1),
            "Years with a limit broken": percent(policy.limits_broken, 1),
            "Years with slack in the tree": percent(policy.slack_needed, 1)
            if policy.kind == "program"
            else "–",
        }
        for policy in test.policies
        if policy.kind == "program" or policy.name in rivals
    ]


def _with_range(estimate: Estimate, decimals: int) -> str:
    value, low, high = (percent(v, decimals) for v in (estimate.value, estimate.low, estimate.high))
    return f"{value} ({low} to {high})"


def _verdict(duel: Duel) -> str:
    if duel.lead is None:
        return "No rule is as safe"
    return "Ahead" if duel.lead.low > 0 else "Behind" if duel.lead.high < 0 else "Too close to call"


def duel_rows(test: Backtest) -> Rows:
    return [
        {
            "Plan": ATTITUDES[duel.preset],
            "Against": KIND_LABELS[duel.kind],
            "Its property": "Any share at once" if duel.any_property else "About today's share",
            "The plan is": _verdict(duel),
            "Lead in final capital over reserves": _with_range(duel.lead, 1) if duel.lead else "–",
        }
        for duel in test.duels
    ]


def claim_sentence(test: Backtest) -> str:
    """Say whether the paper's claim holds: that the program beats both kinds of rule."""

    def score(any_property: bool) -> str:
        verdicts = [_verdict(duel) for duel in test.duels if duel.any_property == any_property]
        tally = {
            "ahead": verdicts.count("Ahead") + verdicts.count("No rule is as safe"),
            "behind": verdicts.count("Behind"),
            "too close to call": verdicts.count("Too close to call"),
        }
        parts = [f"{word} in {'all ' * (n == len(verdicts))}{n}" for word, n in tally.items() if n]
        return (
            f"{listing(parts)} comparisons"
            if len(parts) == 1
            else f"{listing(parts)} of {len(verdicts)} comparisons"
        )

    return (
        f"Over {test.paths:,} futures of {counted(test.years, 'year')}, the plan is "
        f"{score(False)} against "
        f"rules that hold about today's share of property. Against rules that may hold any share "
        f"at once, it is {score(True)}."
    )
