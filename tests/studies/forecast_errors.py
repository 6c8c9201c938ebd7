"""Whether the forecast's simulation limits hold: python -m tests.studies.forecast_errors [SEEDS]

Typed books are simulated as a user's are, on many seeds, and set against the exact law of their yearly loss.
"""

import sys

import numpy as np

from models import run_study

LEVEL = 0.995
BOOKS = {
    "Poisson 20, gamma of shape 2": (20, {"family": "gamma", "shape": 2, "scale": 500}),
    "Poisson 20,000, lognormal of σ = 1.5": (20_000, {"family": "lognormal", "mu": 8, "sigma": 1.5}),
    "Poisson 3, Lomax of shape 1.3": (3, {"family": "lomax", "shape": 1.3, "scale": 1000}),
    "Poisson 200, generalised Pareto of ξ = 0.8": (200, {"family": "gpd", "xi": 0.8, "sigma": 1000}),
}


def main(seeds):
    print("| Book | VaR inside its limits | TVaR inside | Stated error of the VaR | Largest | Actual error |")
    print("|---|---|---|---|---|---|")
    for name, (rate, severity) in BOOKS.items():
        model = {"frequency": {"family": "poisson", "mean": rate}, "severity": severity, "levels": [LEVEL]}
        exact = run_study({"collective": model})["collective"]
        runs = [run_study({"forecast": model | {"seed": seed}})["forecast"] for seed in range(1, seeds + 1)]
        var, tvar = (
            sum(one[f"{key}_lower"][0] <= exact[key][0] <= one[f"{key}_upper"][0] for one in runs)
            for key in ("var", "tvar")
        )
        stated, values = np.array([(one["std_error"]["var"][0], one["var"][0]) for one in runs]).T / exact["var"][0]
        actual = np.sqrt(np.mean((values - 1) ** 2))
        errors = f"{np.sqrt(np.mean(stated**2)):.3%} | {stated.max():.3%} | {actual:.3%}"
        print(f"| {name} | {var} of {seeds} | {tvar} of {seeds} | {errors} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
