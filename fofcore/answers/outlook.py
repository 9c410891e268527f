"""The outlook, in words."""

from fofcore.answers.shapes import Headline
from fofcore.estimates import Estimate
from fofcore.mix.outlook import Outlook
from fofcore.study import Study
from fofcore.words import percent, percent_range


def shown_years(study: Study) -> int:
    return min(study.funding.years, study.years)


def _chance(share: float) -> str:
    return (
        percent(share, 0 if share >= 0.1 else 1) if share >= 0.0005 or not share else "under 0.1%"
    )


def outlook_sentence(study: Study, outlook: Outlook) -> str:
    if outlook.ever_below_red_line is None:
        return "There is no funding ratio: future claims, net of income, are worth nothing."
    start, funding = outlook.funding_ratio[0, 0], study.funding
    opening = (
        f"Discounted at {percent(funding.discount_rate)}, funding is {percent(start, 0)} today"
    )
    if outlook.funded_from:
        opening = f"Future income outweighs the claims until {study.date(outlook.funded_from)}"
    elif start < funding.red_line:
        return f"{opening}: already below the red line of {percent(funding.red_line)}."
    return (
        f"{opening}. The chance of falling below {percent(funding.red_line)} by "
        f"{study.date(shown_years(study))} is {_chance(outlook.ever_below_red_line.value)}."
    )


def outlook_headlines(study: Study, outlook: Outlook) -> list[Headline]:
    def card(label: str, chance: Estimate, detail: str) -> Headline:
        return Headline(
            label, _chance(chance.value), f"{detail} 95% range {percent_range(chance)}."
        )

    loan = f"Typically {study.money(outlook.typical_peak_loan, 2)} at the peak, in today's money."
    for_good = f"It stays out in {_chance(outlook.run_out_for_good[-1])} of futures."
    cards = [
        card("Chance of running out, even for a while", outlook.ever_runs_out, for_good),
        card(
            "Chance that the fund ever borrows",
            outlook.ever_borrows,
            loan if outlook.ever_borrows.value else "",
        ),
    ]
    if below := outlook.ever_below_red_line:
        label = f"Chance of funding below {percent(study.funding.red_line)}"
        cards.insert(0, card(label, below, f"At any time up to {study.date(shown_years(study))}."))
    return cards


def borrowing_sentence(study: Study, outlook: Outlook) -> str:
    if not outlook.ever_borrows.value:
        return "The fund as a whole never borrows in these futures."
    return (
        f"The fund as a whole borrows at some time in {_chance(outlook.ever_borrows.value)} of "
        f"futures, typically {study.money(outlook.typical_peak_loan, 2)} at the peak in today's "
        "money. Each strategy pays its own share of the pensions, so one can run dry and borrow "
        "while the others stay invested."
    )
