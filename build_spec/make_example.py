"""Write the synthetic motor book that ships as the example, and its study: python build_spec/make_example.py

The fleet grows, claims get dearer, and each year has a swing of its own. Each cover is lognormal, with the share,
mean and deviation of the motor portfolio in Doucet's table 1.1 in the first year. No claim in it is real.
"""

import json
import math
import random
from datetime import date, timedelta
from pathlib import Path
from statistics import NormalDist

RESOURCES = Path(__file__).resolve().parents[1] / "resources"
LEDGER, STUDY = "synthetic_motor_claims.csv", "synthetic_motor_book.json"
TITLE = "Synthetic motor claims: drawn at random for demonstration; not real data"
SEED = 1
FIRST_YEAR, NEXT_YEAR = 2015, 2025
VEHICLES, GROWTH, INFLATION = 10_000, 0.05, 0.03
CLAIMS_A_VEHICLE = 0.08
COUNT_SWING, SIZE_SWING = 0.05, 0.02
LARGEST_CLAIM = 5_000_000

# Claims, mean and standard deviation.
PORTFOLIO = {
    "Bodily injury": (3_194, 45_938, 106_442),
    "Personal injury": (10_674, 22_750, 74_986),
    "Liability": (41_407, 3_496, 3_711),
    "Collision": (27_504, 4_763, 4_905),
    "All risks": (7_098, 4_778, 8_182),
    "Theft": (15_067, 1_147, 2_323),
}


def exposure(year: int) -> int:
    return round(VEHICLES * (1 + GROWTH) ** (year - FIRST_YEAR))


def index(year: int) -> float:
    return round(100 * (1 + INFLATION) ** (year - FIRST_YEAR), 1)


def ledger(seed: int = SEED) -> str:
    # Python promises the same stream from random() in every version, and from no other method.
    uniform, normal = random.Random(seed).random, NormalDist().inv_cdf
    portfolio_claims = sum(claims for claims, _, _ in PORTFOLIO.values())
    rows = []
    for year in range(FIRST_YEAR, NEXT_YEAR):
        first_day, days = date(year, 1, 1), (date(year + 1, 1, 1) - date(year, 1, 1)).days
        rate = CLAIMS_A_VEHICLE * exposure(year) * math.exp(COUNT_SWING * normal(uniform()))
        cost = index(year) / 100 * math.exp(SIZE_SWING * normal(uniform()))
        for cover, (claims, mean, deviation) in PORTFOLIO.items():
            spread, time = math.sqrt(math.log1p((deviation / mean) ** 2)), 0.0
            while (time := time - math.log(1 - uniform()) * portfolio_claims / (rate * claims)) < 1:
                amount = cost * mean * math.exp(spread * normal(uniform()) - spread**2 / 2)
                rows.append((time + year, first_day + timedelta(int(days * time)), cover, min(amount, LARGEST_CLAIM)))
    lines = [TITLE, "date,cover,amount", *(f"{day},{cover},{amount:.2f}" for _, day, cover, amount in sorted(rows))]
    return "\n".join(lines) + "\n"


def study() -> str:
    top = {"retention": 1_000_000, "limit": 4_000_000, "reinstatements": [1, 1], "loading": 0.5}
    working = {"retention": 300_000, "limit": 700_000, "loading": 0.2}
    years = range(FIRST_YEAR, NEXT_YEAR + 1)
    sections = {
        "format": 1,
        "data": {
            "file": LEDGER,
            "currency": "€",
            "history": [{"year": year, "exposure": exposure(year), "index": index(year)} for year in years],
        },
        "forecast": {"severity": {"from": "tail", "limit": LARGEST_CLAIM}},
        "reinsurance": {
            "programmes": [{"name": "XS 1m", "layers": [top]}, {"name": "XS 300k", "layers": [working, top]}],
            "in_force": "XS 1m",
        },
        "capital": {"premium": 14_000_000, "held": 10_000_000},
    }
    return json.dumps(sections, indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    (RESOURCES / LEDGER).write_bytes(ledger().encode())
    (RESOURCES / STUDY).write_bytes(study().encode())
