from collections import Counter

import numpy as np
import pytest

from fofcore import Workspace, optimize, required_capital
from fofcore.scenarios import Scenarios
from fofcore.workspace import MemoryCache
from tests.cases import two_assets


class CountingCache(MemoryCache):
    def __init__(self):
        super().__init__()
        self.read, self.written = Counter(), Counter()

    def get(self, stage, key):
        self.read[stage] += 1
        return super().get(stage, key)

    def put(self, stage, key, value):
        self.written[stage] += 1
        super().put(stage, key, value)


def test_the_number_of_threads_changes_nothing(small):
    results = [optimize(small, workspace=Workspace(threads=n)).to_dict() for n in (1, 2, 5)]
    assert results[0] == results[1] == results[2]
    assert optimize(small.replace(seed=2)).cvar != results[0]["cvar"]


@pytest.mark.parametrize(
    ("setting", "value", "recomputed"),
    [
        ("delta", 0.9, set()),
        ("capital", 200, {"wealth"}),
        ("strategies.fixed_risky", [0.5], {"wealth"}),
        ("assets.fees", {"bonds": 0.01}, {"wealth"}),
        ("liabilities.retirement_age", 65, {"claims", "wealth"}),
        ("market.inflation", 0.03, {"markets", "claims", "wealth"}),
        ("seed", 5, {"markets", "claims", "wealth"}),
    ],
)
def test_a_change_redoes_only_the_stages_that_read_it(small, setting, value, recomputed):
    cache, changed = CountingCache(), small.replace_at(setting, value)
    before = optimize(small, workspace=Workspace(cache=cache))
    cache.read.clear()
    cache.written.clear()
    after = optimize(changed, workspace=Workspace(cache=cache))
    assert set(cache.written) == recomputed | {"results"}
    assert bool(cache.read["markets"]) == bool(recomputed)
    assert after.to_dict() == optimize(changed).to_dict() != before.to_dict()


def test_percentiles_equal_numpys(small, workspace):
    scenarios = Scenarios(small.replace(scenarios=2500), workspace)
    claims = np.hstack([scenarios.claims(b, scenarios.market(b)) for b in scenarios.blocks("fit")])
    assert claims.shape == (82, 2500)
    expected = np.percentile(claims.astype(float), [2.5, 50, 97.5], axis=1)
    np.testing.assert_allclose(scenarios.claim_percentiles(), expected, rtol=1e-12)
    np.testing.assert_allclose(scenarios.medians().claims, expected[1], rtol=1e-12)


def test_progress_can_interrupt_and_the_cache_stays_sound():
    cache, reports = MemoryCache(), []

    def interrupt(step, done):
        reports.append(done)
        if len(reports) == 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        required_capital(two_assets(), workspace=Workspace(interrupt, cache=cache))
    assert all(0 <= done <= 1 for done in reports)
    assert required_capital(two_assets(), workspace=Workspace(cache=cache)) == required_capital(
        two_assets()
    )
