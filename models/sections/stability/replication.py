"""Runs the comparison of kernels that a study asks for."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...core.arrays import Floats
from ...core.claims import Claims
from ...core.notices import Refusal
from ...core.progress import SILENT, Progress
from ...maths.kernels.estimate import estimate
from ...maths.laws.law import Law
from ...maths.stability.kalashnikov import Perturbation
from ...maths.stability.kernel_comparison import KernelScore, SmoothedSample, compare_kernels
from ..kernel.options import KernelOptions
from .options import KernelStudy


def kernel_scores(
    law: Law, perturbation: Perturbation, epsilon: float | None, study: KernelStudy, progress: Progress
) -> Iterator[tuple[KernelScore, ...]]:
    """The scores of the study's kernels on samples drawn from `law`, given again as more samples come in."""
    smoothers = {
        str(name): partial(_smoothed, KernelOptions(name, study.bandwidth, study.r)) for name in study.estimators
    }
    return compare_kernels(law, perturbation, epsilon, smoothers, study.replications, study.size, study.seed, progress)


def seconds_for(law: Law, perturbation: Perturbation, study: KernelStudy) -> float:
    """The seconds that the comparison of kernels will take, from the time that one sample takes."""
    start = time.perf_counter()
    next(kernel_scores(law, perturbation, None, replace(study, replications=1), SILENT))
    return (time.perf_counter() - start) * study.replications


def _smoothed(options: KernelOptions, amounts: Floats, progress: Progress) -> SmoothedSample | None:
    try:
        found = estimate(Claims(amounts), options, progress)
    except (Refusal, ValueError):
        return None
    return SmoothedSample(found.law, bool(found.selection and found.selection.failed))
