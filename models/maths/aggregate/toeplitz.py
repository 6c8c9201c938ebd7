"""Convolution as a product of block Toeplitz matrices, which does the work of many dot products at once."""

import numpy as np

from ...core.arrays import Floats
from .discretise import masses

BLOCK = 128


def claim_masses(survival: Floats) -> Floats:
    """The probabilities of one claim, up to where they stop mattering. The last holds all that is left."""
    significant = np.flatnonzero(survival > 1e-24 * survival[0])
    return masses(np.append(survival[: significant[-1] + 1 if significant.size else 0], 0.0))


def in_blocks(values: Floats) -> Floats:
    """The values in rows of `BLOCK`, the last padded with zeros."""
    return np.pad(values, (0, -len(values) % BLOCK)).reshape(-1, BLOCK)


def toeplitz_block(previous: Floats, block: Floats) -> Floats:
    """The matrix whose row c is `block` moved c places on, with the end of `previous` before it.

    If a sequence is cut into blocks F, then F[d] @ toeplitz_block(G[q − 1], G[q]) is a term of block d + q of F * G.
    """
    both = np.concatenate([previous, block])
    size = both.itemsize
    return np.ndarray((BLOCK, BLOCK), both.dtype, both, BLOCK * size, (-size, size)).copy()
