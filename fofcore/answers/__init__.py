"""The findings in sentences and tables, so that pages, report and terminal say the same.

Everything here is plain text; each medium escapes it.
"""

from fofcore.answers.capital import (
    capital_headline,
    capital_meaning,
    capital_rows,
    capital_sentence,
    contribution_sentence,
)
from fofcore.answers.mix import (
    LIMITS_OF_THE_ANALYSIS,
    allocation_sentence,
    basis_sentence,
    cvar_headline,
    gap_sentence,
    holding_rows,
    holdings_sentence,
    outcome_rows,
    outcomes,
    policy_detail,
    policy_sentence,
    risk_sentence,
    running_out_headline,
    stability_sentence,
    strategy_figures,
    strategy_rows,
    weight_text,
)
from fofcore.answers.outlook import (
    borrowing_sentence,
    outlook_headlines,
    outlook_sentence,
    shown_years,
)
from fofcore.answers.shapes import Headline, Rows
from fofcore.answers.what_if import (
    STRESS_NOTE,
    case_rows,
    difference_rows,
    exposed_sentence,
    limit_rows,
    limits_sentence,
    reverse_stress_sentence,
    stress_rows,
    stress_sentence,
)

__all__ = [
    "LIMITS_OF_THE_ANALYSIS",
    "STRESS_NOTE",
    "Headline",
    "Rows",
    "allocation_sentence",
    "basis_sentence",
    "borrowing_sentence",
    "capital_headline",
    "capital_meaning",
    "capital_rows",
    "capital_sentence",
    "case_rows",
    "contribution_sentence",
    "cvar_headline",
    "difference_rows",
    "exposed_sentence",
    "gap_sentence",
    "holding_rows",
    "holdings_sentence",
    "limit_rows",
    "limits_sentence",
    "outcome_rows",
    "outcomes",
    "outlook_headlines",
    "outlook_sentence",
    "policy_detail",
    "policy_sentence",
    "reverse_stress_sentence",
    "risk_sentence",
    "running_out_headline",
    "shown_years",
    "stability_sentence",
    "strategy_figures",
    "strategy_rows",
    "stress_rows",
    "stress_sentence",
    "weight_text",
]
