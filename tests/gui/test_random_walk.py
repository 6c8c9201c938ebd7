import random

import pytest

from gui.self_test import wait_for
from models.sections.law_spec import LawSpec
from models.sections.reinsurance.options import LayerOptions, ProgrammeOptions
from models.study.registry import ORDER
from tests.gui.driver import write_ledger

CHAIN = ["forecast", "reinsurance", "severity", "kernel", "tail", "collective", "ruin"]
PROGRAMME = ProgrammeOptions("A", (LayerOptions(limit=5000.0, retention=4000.0),))


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_any_sequence_of_actions_ends_with_the_figures_of_a_batch_run(small_runs, driver, tmp_path, seed):
    rng = random.Random(seed)
    document, results, files = driver.document, driver.results, driver.session.files
    ledgers = [write_ledger(tmp_path / f"{n}.csv", 300, seed=n) for n in (1, 2)]
    project = tmp_path / "walk.lundberg"

    def edit():
        edits = [
            {"tail.method": "fixed", "tail.threshold": rng.choice([1500.0, 2000.0, 1e9])},
            {"tail.method": "auto"},
            {"ruin.loading": rng.uniform(0.1, 0.5)},
            {"reinsurance.programmes": (PROGRAMME,), "reinsurance.in_force": rng.choice([None, PROGRAMME.name])},
            {"collective.follow": False, "ruin.follow": False},
            {"data.years": rng.choice([None, 4.0])},
            {"collective.severity": LawSpec(rng.choice(["tail", "claims", "kernel", "severity"]))},
        ]
        if "data" in document.study.sections:
            document.edit(rng.choice(edits), dragging=rng.random() < 0.3)

    def close_a_panel():
        rng.choice(list(driver.window.workspace.docks.values())).close()

    actions = [
        *[edit] * 5,
        lambda: results.run(rng.sample(CHAIN, 2)),
        lambda: results.run(CHAIN),
        driver.session.cancel_all,
        document.undo,
        document.redo,
        lambda: files.open(rng.choice([*ledgers, project, tmp_path / "missing.csv"])),
        lambda: files.save_to(project),
        files.reload,
        files.start_empty,
        close_a_panel,
        lambda: driver.window.change_look("theme", rng.choice(["light", "dark"])),
        *[lambda: driver.view(rng.choice(ORDER))] * 3,
        lambda: driver.overview(rng.choice(["charts", "words", "errors"])).pin.click(),
    ]
    driver.open(ledgers[0])
    for _ in range(70):
        rng.choice(actions)()
        wait_for(rng.choice([0, 0.005, 0.05]))
        if "data" not in document.study.sections and rng.random() < 0.5:
            driver.open(ledgers[0])
    driver.settle()
    if "data" not in document.study.sections:
        driver.open(ledgers[1])
    if document.study.options("tail").threshold == 1e9:
        document.edit({"tail.threshold": 1800.0})
    results.run([*CHAIN, *document.study.sections])
    driver.settle()
    assert driver.figures() == driver.batch_figures(tmp_path)
