"""Whether the tutorial's conclusions hold on other seeds of the example: python -m tests.studies.example_seeds"""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from build_spec import make_example
from models import run_study

OTHER_SEEDS = range(2, 12)


def results(seed, folder):
    (folder / make_example.LEDGER).write_text(make_example.ledger(seed), encoding="utf-8")
    (folder / make_example.STUDY).write_text(make_example.study(), encoding="utf-8")
    return run_study(folder / make_example.STUDY)


def conclusions(figures):
    steps, capital = figures["forecast"]["bridge"], figures["capital"]
    high, low = figures["reinsurance"]["programmes"]
    textbook, with_trend, with_swings, forecast = steps.values()
    injuries = sum(line["allocated"] for line in capital["lines"] if "injury" in line["name"])
    return {
        "The 1-in-200 loss is above the textbook's": forecast > textbook,
        "The trend adds more to it than the yearly swings do": with_trend - textbook > with_swings - with_trend,
        "Both programmes save capital": min(high["capital_saved"], low["capital_saved"]) > 0,
        "The lower retention costs more and saves more": all(low[key] > high[key] for key in ("cost", "capital_saved")),
        "The two injury covers need most of the capital": injuries > capital["diversification"]["together"] / 2,
        "The capital held covers the net requirement": capital["net"]["solvency_ratio"] > 1,
    }


if __name__ == "__main__":
    held = Counter()
    with TemporaryDirectory() as scratch:
        for other in OTHER_SEEDS:
            held.update({name: int(holds) for name, holds in conclusions(results(other, Path(scratch))).items()})
    print("| Conclusion | Seeds on which it holds |\n|---|---|")
    for name, count in held.items():
        print(f"| {name} | {count} of {len(OTHER_SEEDS)} |")
