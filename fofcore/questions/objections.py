"""What speaks against adopting a piece of advice. A flattering figure must not hide these."""

from fofcore.fund.fund import Fund
from fofcore.markets.asset_kinds import is_liquid
from fofcore.questions.collateral import borrowed, collateral_calls
from fofcore.questions.results import AdviceResult, RuleResult
from fofcore.study import Assumptions, Study
from fofcore.words import asset_label, chance_text, listing, percent, worst_scenarios

RARE = 0.01
_MOSTLY = 0.5


def objections(fund: Fund, result: AdviceResult) -> tuple[str, ...]:
    study, name = fund.study, f"The {result.subject}"
    found = [
        _runs_out_more(name, study, result),
        _has_no_match(study, result),
        _ends_worse(name, study, result),
        _costs_the_sponsor_more(name, study, result),
        _cannot_close_the_gap(study, result),
        _leans_on_loans(name, study, result),
        _is_levered(name, fund, result),
        _breaks_limits(name, study, result),
        _sits_in_cash(name, fund, result),
        _is_hard_to_sell(name, study, result),
    ]
    return tuple(filter(None, found))


def _runs_out_more(name: str, study: Study, result: AdviceResult) -> str:
    if result.policy is None or result.policy.excess_chance_of_ever_running_out.high >= 0:
        return ""
    advised, now = (r.outcome.chance_of_ever_running_out.value for r in (result, result.policy))
    own, other = (r.outcome.top_up_mean for r in (result, result.policy))
    smaller = (
        f" It falls short by less, though: by {study.money(own.value, 2)} on average over all "
        f"scenarios, against {study.money(other.value, 2)}."
    )
    return (
        f"{name} runs out of money more often than the current policy: in {chance_text(advised)} "
        f"of scenarios against {chance_text(now)}.{smaller if own.high < other.low else ''}"
    )


def _ends_worse(name: str, study: Study, result: AdviceResult) -> str:
    if result.policy is None or result.policy.excess_cvar.high >= 0:
        return ""
    return (
        f"{name} does worse than the current policy in {worst_scenarios(study.delta)}: they end "
        f"with a {study.money.outcome(result.cvar)} against a "
        f"{study.money.outcome(result.policy.outcome.cvar.value)}."
    )


def _costs_the_sponsor_more(name: str, study: Study, result: AdviceResult) -> str:
    if result.policy is None or not study.funding_policy:
        return ""
    advised, now = (r.outcome.top_up_mean for r in (result, result.policy))
    if advised.low <= now.high:
        return ""
    return (
        f"{name} costs the sponsor {study.money(advised.value - now.value, 2)} more than the "
        "current policy on average, valued today and with any final deficit."
    )


def _cannot_close_the_gap(study: Study, result: AdviceResult) -> str:
    if not isinstance(result, RuleResult) or study.funding_policy:
        return ""
    if min(o.chance_of_running_out.value for o in (result.outcome, result.yardstick)) < _MOSTLY:
        return ""
    return (
        "The fund ends in deficit in most scenarios, so it needs more money rather than another "
        "allocation. With nobody paying in, any risk that the rule takes is a bet on recovery."
    )


def _has_no_match(study: Study, result: AdviceResult) -> str:
    if not isinstance(result, RuleResult) or result.tail_weight_reason != "least_ruin":
        return ""
    against = "the current policy" if study.policy else "a 60/40 policy"
    return (
        f"No version of the rule both runs out as seldom as {against} and costs as little on "
        "average. This is the version that runs out least often."
    )


def _leans_on_loans(name: str, study: Study, result: AdviceResult) -> str:
    chance = result.chance_of_borrowing.value
    if chance < min(RARE, (1 - study.delta) / 2):
        return ""
    without, money = result.without_borrowing, study.money
    deficits = [chance_text(o.chance_of_running_out.value) for o in (without, result.outcome)]
    return (
        f"{name} borrows to stay invested in {chance_text(chance)} of scenarios. In a fund that "
        f"may not borrow, {deficits[0]} of scenarios end in deficit instead of {deficits[1]}, and "
        f"the worst {percent(1 - study.delta)} with a {money.outcome(without.cvar.value)} instead "
        f"of a {money.outcome(result.cvar)}."
    )


def _is_levered(name: str, fund: Fund, result: AdviceResult) -> str:
    loan, money = borrowed(fund, result.initial_allocation), fund.study.money
    if loan < RARE * fund.capital:
        return ""
    worst = collateral_calls(fund, result.initial_allocation)[-1]
    verdict = "more than its" if worst.call > worst.liquid else "out of"
    return (
        f"{name} borrows {money(loan, 2)} within its levered matching bonds. If yields rose by "
        f"{100 * worst.rise:g} points, the fund would have to find {money(worst.call, 2)} within "
        f"days, {verdict} liquid assets of {money(worst.liquid, 2)}."
    )


def _breaks_limits(name: str, study: Study, result: AdviceResult) -> str:
    broken = [breach for breach in result.breaches if breach.chance.value >= RARE]
    if not broken:
        return ""
    worst = max(broken, key=lambda breach: max(breach.by_year))
    others = f" In all, it breaks {len(broken)} limits." if len(broken) > 1 else ""
    return (
        f"{name} keeps the limits today only. In {study.date(worst.worst_year)} it breaks "
        f"“{worst.limit}” in {chance_text(max(worst.by_year))} of scenarios.{others}"
    )


def _sits_in_cash(name: str, fund: Fund, result: AdviceResult) -> str:
    share = result.initial_allocation[fund.roles.cash]
    if (
        share < _MOSTLY
        or len(fund.roles.assets) < 3
        or not isinstance(fund.study.market, Assumptions)
        or fund.study.has_curve
    ):
        return ""
    return (
        f"{name} holds {percent(share, 0)} in {asset_label(fund.roles.cash)}. This market model "
        "flatters cash: its years are independent, so cash earns a nearly sure return for good, "
        "and bonds hedge nothing. Use a yield curve instead."
    )


def _is_hard_to_sell(name: str, study: Study, result: AdviceResult) -> str:
    """What a limit already holds down is the board's own choice."""
    terms = study.rates.assets if study.rates else {}
    limited = {a for limit in study.limits.shares if limit.at_most < 1 for a in limit.assets or ()}
    slow = {
        asset_label(asset): share
        for asset, share in result.initial_allocation.items()
        if share >= RARE and asset not in limited and not is_liquid(asset, terms.get(asset))
    }
    if sum(slow.values()) < _MOSTLY:
        return ""
    return (
        f"{name} holds {percent(sum(slow.values()), 0)} in {listing(list(slow))}. The model sells "
        "such assets at any year's end, which a real fund cannot count on. Put a limit on them."
    )
