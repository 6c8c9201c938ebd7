"""Panjer's recursion: (1 − a f₀) k g_k = Σ_j (a k + b j) f_j g_{k−j}.

Each block of nodes is one triangular solve, and passes its effect on to later blocks by one matrix
product. The values carry a power of two, since g₀ underflows from about 745 claims.

Panjer (1981), "Recursive evaluation of a family of compound distributions".
"""

import math

import numpy as np
from scipy.linalg import blas

from ...core.arrays import Floats
from ...core.progress import SILENT, Progress
from .counts import CountLaw, Recursion
from .toeplitz import BLOCK, claim_masses, in_blocks, toeplitz_block

_RESCALE_ABOVE = 1e100
_COST_A_NODE = 6000  # of the solve and of Python, in multiplications


def panjer_survival(counts: CountLaw, survival: Floats, start: int = 0, progress: Progress = SILENT) -> Floats:
    """P(total > start + k) at each node k, by Panjer's recursion. The binomial's can be unstable: check its result."""
    claim, length, parts = claim_masses(survival), start + len(survival), counts.recursions
    total = np.zeros(length)
    with np.errstate(all="ignore"):
        for at, part in enumerate(parts):
            log_first = float(part.counts.log_pgf(-survival[:1])[0])
            stage = progress.part(at / len(parts), (at + 1) / len(parts))
            total += part.weight * _recurse(part, claim, log_first, length, stage)
        return 1 - np.cumsum(total)[start:]


def panjer_work(counts: CountLaw, survival: Floats, start: int) -> float:
    """The cost of `panjer_survival`: roughly its number of multiplications."""
    length = start + len(survival)
    products = length * (min(len(claim_masses(survival)), length / 2) + _COST_A_NODE)
    return sum(products * (2 if part.a else 1) for part in counts.recursions)


def _recurse(part: Recursion, claim: Floats, log_first: float, length: int, progress: Progress) -> Floats:
    # The first kernel gives Σ b j f_j g; the second, which Poisson lacks, gives Σ a f_j g.
    weights = [part.b * np.arange(len(claim)) * claim, *([part.a * claim] if part.a else [])]
    kernels = np.stack([in_blocks(weight) for weight in weights])
    zeros: Floats = np.zeros(BLOCK)
    within = np.stack([toeplitz_block(zeros, kernel[0]) for kernel in kernels])
    from_previous = np.stack([toeplitz_block(kernel[0], zeros) for kernel in kernels])
    system = -within[0]

    blocks = -(-length // BLOCK)
    pending = np.zeros((len(kernels), blocks, BLOCK))
    values, exponents = np.empty((blocks, BLOCK)), np.empty(blocks)
    previous, exponent = zeros, 0
    for at in range(blocks):
        if at % 16 == 0:
            progress(at / blocks)
        k = np.arange(at * BLOCK, (at + 1) * BLOCK, dtype=np.float64)
        sums = pending[:, at] + previous @ from_previous
        known = sums[0] + k * sums[1] if part.a else sums[0]
        if part.a:
            system = -(within[0] + within[1] * k)
        system.flat[:: BLOCK + 1] = (1 - part.a * claim[0]) * k
        if at == 0:
            system[0, 0] = known[0] = 1.0
        block, halvings = _solve(system.T, known)
        ahead = pending[:, at + 1 : at + kernels.shape[1]]
        if halvings:
            previous, ahead[:] = np.ldexp(previous, -halvings), np.ldexp(ahead, -halvings)
            exponent += halvings
        if ahead.size:
            ahead += kernels[:, 1 : 1 + ahead.shape[1]] @ toeplitz_block(previous, block)
        values[at], exponents[at], previous = block, exponent, block
    return (values * np.exp(log_first + math.log(2) * exponents)[:, None]).ravel()[:length]


def _solve(lower: Floats, known: Floats) -> tuple[Floats, int]:
    """The solution of a triangular system, and how many times it was halved to keep it in range."""
    block, halvings = blas.dtrsv(lower, known, lower=1), 0
    size = np.abs(block)
    if not size.max() < _RESCALE_ABOVE:
        if size.max() < 1e300:
            halvings = math.frexp(size.max())[1]
            block = np.ldexp(block, -halvings)
        else:
            block, halvings = _solve_by_node(lower, known)
        size = np.abs(block)
    # Subnormal numbers would slow every product that they enter.
    block[size < 1e-200] = 0.0
    return block, halvings


def _solve_by_node(lower: Floats, known: Floats) -> tuple[Floats, int]:
    block, halvings = known.copy(), 0
    for node in range(BLOCK):
        block[node] = (block[node] - lower[node, :node] @ block[:node]) / lower[node, node]
        if abs(block[node]) > _RESCALE_ABOVE:
            power = math.frexp(block[node])[1]
            block, halvings = np.ldexp(block, -power), halvings + power
    return block, halvings
