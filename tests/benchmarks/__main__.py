"""Run the benchmarks and print a Markdown table: python -m tests.benchmarks [TOPIC ...]

Each `bench_TOPIC.py` beside this file has a `measure()` that yields `Measure`s.
"""

import argparse
import sys
from importlib import import_module
from pathlib import Path

import pytest

TOPICS = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))


def shown(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def row(topic, measure):
    bounds = (("≥", measure.at_least), ("≤", measure.at_most))
    target = ", ".join(f"{sign} {shown(bound)}" for sign, bound in bounds if bound is not None)
    verdict = "" if measure.met else " (missed)"
    return (
        f"| {topic} | {measure.what} | {shown(measure.value)} {measure.unit}{verdict} | {target} | {measure.detail} |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    topics = parser.parse_args().topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"unknown topic: {', '.join(sorted(unknown))}")
    print("| Topic | Measure | Result | Target | Behind it |\n|---|---|---|---|---|")
    met = True
    for topic in topics:
        try:
            for measure in import_module(f"tests.benchmarks.bench_{topic}").measure():
                print(row(topic, measure), flush=True)
                met &= measure.met
        except pytest.skip.Exception as skipped:
            print(f"| {topic} | skipped: {skipped} | | | |")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
