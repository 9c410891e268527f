"""The outlook, in words."""

from fofcore.answers.shapes import Headline
from fofcore.mix.outlook import Outlook
from fofcore.study import Study
from fofcore.words import percent, percent_range


def shown_years(study: Study, outlook: Outlook) -> int:
    """The last year of the outlook that has a funding ratio."""
    return min(study.funding.years, outlook.funding_ratio.shape[1] - 1)


def outlook_sentence(study: Study, outlook: Outlook) -> str:
    if outlook.ever_below_red_line is None:
        return "There is no funding ratio: future claims, net of income, are worth nothing."
    start, funding = outlook.funding_ratio[0, 0], study.funding
    opening = (
        f"Discounted at {percent(funding.discount_rate)}, funding is {percent(start, 0)} today"
    )
    if start < funding.red_line:
        return f"{opening}: already below the red line of {percent(funding.red_line)}."
    return (
        f"{opening}, with a {percent(outlook.ever_below_red_line.value, 1)} chance of falling "
        "below "
        f"{percent(funding.red_line)} by {study.date(shown_years(study, outlook))}."
    )


def outlook_headlines(study: Study, outlook: Outlook) -> list[Headline]:
    borrows = outlook.ever_borrows
    loan = (
        f"Typically {study.money(outlook.typical_peak_loan, 2)} at the peak, in today's money. "
        * bool(borrows.value)
    )
    cards = [
        Headline(
            "Chance that the fund ever borrows",
            percent(borrows.value, 0),
            f"{loan}95% range {percent_range(borrows)}.",
        )
    ]
    if below := outlook.ever_below_red_line:
        when = f"At any time up to {study.date(shown_years(study, outlook))}"
        label = f"Chance of funding below {percent(study.funding.red_line)}"
        cards.insert(
            0,
            Headline(label, percent(below.value, 1), f"{when}. 95% range {percent_range(below)}."),
        )
    return cards


def borrowing_sentence(study: Study, outlook: Outlook) -> str:
    if not outlook.ever_borrows.value:
        return "The fund as a whole never borrows in these futures."
    return (
        f"The fund as a whole borrows at some time in {percent(outlook.ever_borrows.value, 0)} of "
        f"futures, typically {study.money(outlook.typical_peak_loan, 2)} at the peak in today's "
        "money. Each strategy pays its own share of the pensions, so one can run dry and borrow "
        "while the others stay invested."
    )
