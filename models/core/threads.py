"""Keeps the linear algebra libraries to one thread, in the processes that are Lundberg's own."""

import os


def use_one_blas_thread() -> None:
    """Keeps OpenBLAS to one thread, unless the environment already sets a number.

    Call it before NumPy loads. Our matrices are small, and idle OpenBLAS threads spin on cores that we need.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
