"""Write the synthetic motor ledger that ships as the example: python build_spec/make_example.py

Each cover is lognormal, with the share, mean and deviation of the motor portfolio in Doucet's table 1.1.
No claim in it is real.
"""

import math
import random
from datetime import date, timedelta
from pathlib import Path
from statistics import NormalDist

TARGET = Path(__file__).resolve().parents[1] / "resources" / "synthetic_motor_claims.csv"
TITLE = "Synthetic motor claims: drawn at random for demonstration; not real data"
SEED = 45  # chosen for a sample near the portfolio's moments, whose fitted tail has a variance
CLAIMS = 10_000
FIRST_DAY, LAST_DAY = date(2015, 1, 1), date(2024, 12, 31)

# Claims, mean and standard deviation.
PORTFOLIO = {
    "Bodily injury": (3_194, 45_938, 106_442),
    "Personal injury": (10_674, 22_750, 74_986),
    "Liability": (41_407, 3_496, 3_711),
    "Collision": (27_504, 4_763, 4_905),
    "All risks": (7_098, 4_778, 8_182),
    "Theft": (15_067, 1_147, 2_323),
}


def ledger(seed: int = SEED) -> str:
    # Python promises the same stream from random() in every version, and from no other method.
    uniform = random.Random(seed).random
    days = (LAST_DAY - FIRST_DAY).days + 1
    portfolio_claims = sum(claims for claims, _, _ in PORTFOLIO.values())
    rows = []
    for cover, (claims, mean, deviation) in PORTFOLIO.items():
        variance = math.log1p((deviation / mean) ** 2)
        logarithm = NormalDist(math.log(mean) - variance / 2, math.sqrt(variance))
        for _ in range(round(CLAIMS * claims / portfolio_claims)):
            day = FIRST_DAY + timedelta(int(days * uniform()))
            rows.append((day, uniform(), cover, math.exp(logarithm.inv_cdf(uniform()))))
    lines = [TITLE, "date,cover,amount", *(f"{day},{cover},{amount:.2f}" for day, _, cover, amount in sorted(rows))]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    TARGET.write_bytes(ledger().encode())
