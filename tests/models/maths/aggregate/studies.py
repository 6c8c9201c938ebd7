"""Short ways of writing a study of the yearly loss."""

from tests.support import run

GAMMA = {"family": "gamma", "shape": 2, "scale": 500}


def poisson(mean):
    return {"family": "poisson", "mean": mean}


def pareto(shape, scale=1, **more):
    return {"family": "pareto", "shape": shape, "scale": scale, **more}


def discrete(values, probabilities):
    return {"family": "discrete", "values": values, "probabilities": probabilities}


def collective(frequency, severity, **options):
    return run(collective={"frequency": frequency, "severity": severity, **options})["collective"]
