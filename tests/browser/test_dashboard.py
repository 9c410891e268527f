"""The dashboard in Chromium, against a real server."""

import io
import os
import re
from pathlib import Path

import openpyxl
import pypdf
import pytest
from playwright.sync_api import sync_playwright

from fofcore import Study, answers, optimize, plan_solvency, search_allocation
from fofcore.answers.search import search_sentence
from fofcore.answers.solvency import plan_sentence
from fofcore.search.case import Case
from fofcore.study.file import parse_study, study_text
from fofcore.study.link import Link
from fofcore.tables.kinds import template
from tests.browser import room
from tests.browser.driver import CHROMIUM, Visitor, launch, server
from tests.cases import (
    AWKWARD_NAMES,
    awkward,
    reading,
    scenario_csv,
    small_bank,
    small_insurer,
    two_assets,
)

pytestmark = pytest.mark.skipif(
    CHROMIUM is None and not os.environ.get("REQUIRE_BROWSER"),
    reason="no Chromium: install it, or set CHROMIUM to its path",
)
QUICK = Study(scenarios=4000, validation=4000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with server(tmp_path_factory.mktemp("server")) as (address, _):
        yield address


@pytest.fixture
def visit(browser, address):
    visitors = []

    def arrive(page="", study=QUICK, url=None, width=1440):
        visitors.append(Visitor(browser, width))
        visitors[-1].open(url or f"{address}/{page}?study={Link.of(study, True).encode()}")
        return visitors[-1]

    yield arrive
    for visitor in visitors:
        visitor.page.context.close()


def test_a_deep_link_on_a_fresh_server(visit, tmp_path):
    study = QUICK.replace(delta=0.95)
    with server(tmp_path) as (fresh, _):
        visitor = visit(url=f"{fresh}/mix?study={Link.of(study).encode()}")
        assert visitor.sees(answers.risk_sentence(study, optimize(study)))
        assert "Capital today" in visitor.sidebar.inner_text()
        visitor.go("Inputs", "Pensions")
        assert visitor.sees("The pensions run until 2090")


def test_moving_delta_or_a_grid_changes_the_weights_and_survives_a_page_change(visit):
    def shown(study):
        return " ".join(
            f"{s.name} {answers.weight_text(s.weight)}" for s in optimize(study).holdings
        )

    def weights():
        cells = visitor.main.locator("table td").all_inner_texts()
        return " ".join(
            cell.replace("\u2060", "").strip() for at, cell in enumerate(cells) if at % 3 < 2
        )

    visitor = visit("mix")
    assert visitor.eventually(lambda: weights() == shown(QUICK))
    for _ in range(3):
        visitor.nudge_delta()
        visitor.settle()
    moved = QUICK.replace(delta=0.96)
    assert visitor.eventually(lambda: weights() == shown(moved) != shown(QUICK))
    visitor.sidebar.get_by_text("Strategy grids").click()
    visitor.tap("buy_and_hold", "Bonds")
    visitor.settle()
    moved = moved.replace_at(
        "strategies.buy_and_hold", ["money_market", "euro_equity", "us_equity", "real_estate"]
    )
    assert visitor.eventually(lambda: weights() == shown(moved))
    visitor.go("The answer", "How does it unfold?")
    visitor.go("The answer", "The mix")
    assert visitor.eventually(lambda: weights() == shown(moved))


def test_from_a_funds_own_files_to_a_study_and_a_link(visit):
    visitor = visit("your_fund")
    visitor.click("tab", "2 Pensions")
    visitor.upload("flows.csv", b"Year;A;B\n2026;9,5;1\n2027;oops;1\n")
    visitor.choose("Payments", "A")
    assert visitor.sees("Row 3, column 'A': 'oops' is not a number")
    assert visitor.sees("4,219,196 members")

    visitor.upload("flows.csv", b"Year;A;B\n2026;99,5;1\n2027;100;1\n")
    visitor.choose("Payments", "A")
    visitor.choose("Income", "B")
    visitor.main.get_by_text("Billions").click()
    visitor.settle()
    assert visitor.sees("Net claims (A − B) for 2 years")
    visitor.main.locator(".js-plotly-plot").wait_for()
    visitor.click("button", "Use this")
    assert visitor.sees("In use: Cash flows")

    visitor.click("tab", "3 Markets")
    visitor.upload("assumptions.csv", template("assumptions"))
    visitor.click("button", "Use this")
    assert visitor.sees("In use: Capital market")
    visitor.click("tab", "Save or open")
    study = parse_study(visitor.download("Download this study"))
    assert (study.liabilities.amounts, study.valuation_year) == ((98.5, 99), 2025)
    assert visitor.sees(answers.risk_sentence(study, optimize(study)))

    visitor.click("button", "Copy link")
    visitor.page.get_by_text("Left out of the link: the cash flows").wait_for()
    receiver = visit(url=visitor.page.locator("code").first.inner_text())
    assert receiver.sees("came without the cash flows")
    receiver.click("tab", "2 Pensions")
    receiver.upload("flows.csv", b"Year,Amount (bn)\n2026,98.5\n2027,99\n")
    receiver.click("button", "Use this")
    assert receiver.sees(answers.risk_sentence(study, optimize(study)))
    assert receiver.eventually(lambda: "came without" not in receiver.text())


def test_a_study_file_asks_for_its_scenario_file(visit):
    study = reading("returns", scenario_csv()).apply(Study(capital=90))
    visitor = visit("your_fund")
    visitor.click("tab", "Save or open")
    visitor.upload("study.toml", study_text(study).encode())
    visitor.click("button", "Open it")
    assert visitor.sees("came without the scenario file")
    visitor.click("tab", "3 Markets")
    visitor.main.get_by_text("A scenario file").click()
    visitor.settle()
    visitor.upload("renamed.csv", scenario_csv().encode())
    visitor.click("button", "Use this")
    assert visitor.sees(answers.risk_sentence(study, optimize(study)))


def test_typing_into_tables(visit):
    visitor = visit("compare", two_assets())
    visitor.type_cells(1, ["70"], ["20"])
    visitor.click("button", "Apply")
    assert visitor.sees("The weights add up to 90%")
    visitor.type_cells(1, ["70"], ["30"])
    visitor.click("button", "Apply")
    study = two_assets(policy={"allocation": {"Cash": 0.7, "Shares": 0.3}})
    assert visitor.sees(answers.policy_sentence(study, optimize(study)))

    visitor.go("Inputs", "Your fund")
    visitor.click("tab", "2 Pensions")
    visitor.main.get_by_text("Type or paste").click()
    visitor.settle()
    visitor.type_cells(0, *([str(2030 + year), "12"] for year in range(8)))
    visitor.main.get_by_text("Millions").click()
    visitor.settle()
    visitor.click("button", "Use this")
    assert visitor.sees("Cash flows of €96.0 m over 8 years")


def test_names_stay_text(visit):
    extra = ":smile: www.a.org a@b.org --> :red[x] 1. #"
    study = awkward().replace(name=f"{awkward().name} {extra}")
    visitor = visit(study=study)
    assert study.name in visitor.sidebar.inner_text().replace("\u2060", "")
    assert visitor.sidebar.locator("h3 :is(a, img, b, .katex)").count() == 0
    visitor.main.locator(".ytick").first.wait_for()
    ticks = visitor.main.locator(".js-plotly-plot").first.locator(".ytick").all_text_contents()
    assert [tick.strip() for tick in ticks] == list(AWKWARD_NAMES)
    visitor.go("Inputs", "Strategies")
    visitor.main.get_by_text("Every strategy").click()
    visitor.settle()
    assert all(visitor.sees(f"Buy and hold: {name}") for name in AWKWARD_NAMES)
    assert visitor.main.locator(":is(img, b, .katex)").count() == 0


def test_one_click_gives_the_paper_with_the_screens_figures(visit):
    visitor = visit(study=two_assets())
    assert visitor.sees("The fund needs")
    headline = visitor.main.locator("h2").first.inner_text()
    assert re.match(r"The fund needs €[\d.]+ m", headline)
    visitor.go("Take away", "Board paper")
    assert (
        headline
        in pypdf.PdfReader(io.BytesIO(visitor.download("Board paper"))).pages[0].extract_text()
    )


@pytest.mark.parametrize("page", ["", "mix", "outlook", "markets", "search"])
def test_nothing_overflows_on_a_tablet(visit, page):
    visitor = visit(page, width=800)
    visitor.main.locator(".js-plotly-plot").last.wait_for()
    assert visitor.main.evaluate("main => main.scrollWidth <= main.clientWidth")
    assert (
        min(c.bounding_box()["width"] for c in visitor.main.locator(".stPlotlyChart").all()) > 350
    )


def test_the_search_takes_its_own_workbook_back_with_an_edit(visit):
    visitor = visit("search", small_bank())
    assert visitor.sees(search_sentence(Case.of(small_bank()), search_allocation(small_bank())))
    visitor.click("tab", "Excel and yields")
    book, edited = (
        openpyxl.load_workbook(io.BytesIO(visitor.download("Inputs and results"))),
        io.BytesIO(),
    )
    book["Targets"]["B4"] = 0.065
    book.save(edited)
    visitor.upload("edited.xlsx", edited.getvalue())
    visitor.click("button", "Use this")
    assert visitor.sees("Chance of 6.5% a year")


def test_the_solvency_page_follows_its_sidebar_and_opens_a_finished_test(visit):
    visitor, poorer = (
        visit("solvency", small_insurer()),
        small_insurer().replace_at("solvency.funding_ratio", 1.1),
    )
    visitor.fill("Assets over reserves today, %", 110)
    assert visitor.sees(plan_sentence(poorer.solvency, plan_solvency(poorer)))
    visitor.click("tab", "Does it work?")
    visitor.main.get_by_text("Open a finished test").click()
    visitor.upload(
        "test.jsonl", (Path(__file__).parents[1] / "fixtures/backtest_1.jsonl").read_bytes()
    )
    assert visitor.sees("Over 2 futures of 3 years")


def test_visitors_at_once_see_what_each_would_alone(browser, address, tmp_path):
    link = f"?study={Link.of(two_assets(), True).encode()}"
    roles = [
        room.Role(link),
        room.Role(f"mix{link}", "Capital today, € m", 90, 2),
        room.Role(f"outlook{link}", "Discount rate, %", 2, 1),
    ]
    seen = room.together(browser, address, roles, seconds=5)
    with server(tmp_path) as (fresh, _):
        assert seen.texts == [room.alone(browser, fresh, role, seen.rounds) for role in roles]
