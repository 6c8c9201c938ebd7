"""Which panel shows which sections, and each section's page in the manual."""

from models.core.text import Text, tr

PANELS: dict[str, tuple[Text, tuple[str, ...]]] = {
    "data_import": (tr("Data import"), ("data",)),
    "kernel_estimator": (tr("Kernel estimator"), ("severity", "kernel")),
    "evt_threshold": (tr("EVT threshold"), ("tail", "maxima", "comparison")),
    "collective_model": (tr("Collective model"), ("collective", "individual")),
    "ruin_simulator": (tr("Ruin simulator"), ("ruin", "company", "dependence", "stability")),
    "uncertainty": (tr("Uncertainty"), ("uncertainty",)),
}

# The manual's page, and what an empty panel says that the section is for.
GUIDES: dict[str, tuple[str, Text]] = {
    "data": ("data-import", tr("Open a claims file, drop one on the window, or paste a table from a spreadsheet.")),
    "severity": ("claim-size-laws", tr("Fits the usual claim-size laws by maximum likelihood and ranks them.")),
    "kernel": ("kernel-estimators", tr("Estimates the density of the claim sizes without assuming a law.")),
    "tail": ("extreme-values", tr("Fits a generalised Pareto tail above a threshold that you can drag.")),
    "maxima": ("block-maxima", tr("Fits an extreme-value law to the largest claim of each period.")),
    "comparison": ("later-years", tr("Fits models on the early years and judges them on the later ones.")),
    "collective": ("collective-model", tr("Computes the law of a year's total loss, with its VaR and TVaR.")),
    "individual": ("individual-model", tr("Computes the total loss of a table of policies, exactly and collectively.")),
    "ruin": ("ruin", tr("Computes the probability of ruin and the capital that meets a target.")),
    "company": (
        "several-lines",
        tr("Compares the capital of lines that are pooled with that of lines standing alone."),
    ),
    "dependence": (
        "dependent-years",
        tr("Finds the adjustment coefficient when one year's result depends on the last."),
    ),
    "stability": ("strong-stability", tr("Bounds the error made by taking the claims to be exponential.")),
    "uncertainty": ("uncertainty", tr("Measures how far the figures could move with other claims or another model.")),
}
