"""The engine: plain functions from claims and settings to a book, its years, their settlement and its capital.

    claims, BookSettings → fit_book → FittedBook → forecast_years → SimulatedYears → rate_programme → Placement
    Company (lines, placement, copula) → positions → diversify, project_plan, sensitivities, credible_ranges

Nothing here has words or options. Facts are fields of the results, and failures are an `EstimationError`.
"""
