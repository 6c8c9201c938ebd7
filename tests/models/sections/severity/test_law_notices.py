"""What is wrong with a fitted law reaches the sections that use it."""

import numpy as np
import pytest

from models.core.progress import SILENT
from models.sections.law_spec import LawSpec
from models.sections.severity.options import SeverityOptions
from models.sections.tail.options import TailOptions
from models.study.registry import section
from tests.support import codes, inputs_with, run, write_claims

LOSSES = np.random.default_rng(2).lognormal(7, 1.2, 1500)


def fitted_law(source, family, amounts, **details):
    inputs = inputs_with(amounts, **details)
    options = TailOptions() if source == "tail" else SeverityOptions((family,))
    inputs.results[source] = section(source).run(inputs, options, SILENT)
    return inputs.law(LawSpec(source, family), "")


def warnings_of(named):
    return {notice.code for notice in named.notices if notice.warning}


@pytest.mark.usefixtures("coarse_grids")
def test_a_mean_far_from_the_claims_reaches_the_yearly_loss_and_ruin(tmp_path):
    law = {"from": "severity", "family": "loglogistic"}
    found = run(
        data=write_claims(tmp_path, LOSSES) | {"years": 10},
        severity={"families": ["loglogistic"]},
        collective={"severity": law},
        ruin={"severity": law},
    )
    assert found["severity"]["fits"]["loglogistic"]["mean"] > 1.25 * LOSSES.mean()
    for name in ("severity", "collective", "ruin"):
        assert "mean_differs" in codes(found[name]), name


@pytest.mark.parametrize(("source", "family"), [("severity", "lognormal"), ("tail", None)])
def test_a_sound_law_is_flagged_for_its_cap_alone(source, family):
    assert warnings_of(fitted_law(source, family, LOSSES)) == set()
    capped = fitted_law(source, family, np.minimum(LOSSES, 20_000), censored=LOSSES >= 20_000)
    assert warnings_of(capped) & {"capped_claims", "mean_differs"} == {"capped_claims"}


def test_with_capped_claims_the_limited_means_are_compared():
    losses = np.where(np.arange(1500) % 10 == 0, 100 * LOSSES, LOSSES)
    named = fitted_law("severity", "lognormal", np.minimum(losses, 300_000), censored=losses >= 300_000)
    (notice,) = (notice for notice in named.notices if notice.code == "mean_differs")
    assert dict(notice.message.values)["observed"] == pytest.approx(np.minimum(losses, 300_000).mean())


def test_the_fitted_mean_excess_is_drawn_under_the_same_cap_as_the_claims():
    result = section("tail").run(
        inputs_with(np.minimum(LOSSES, 15_000), censored=LOSSES >= 15_000), TailOptions(), SILENT
    )
    fitted = section("tail").display(result, SILENT).charts[0].layers[-1]
    excesses = np.minimum(LOSSES, 15_000)[result.threshold < LOSSES] - result.threshold
    assert fitted.y[0] == pytest.approx(excesses.mean(), rel=0.03)
