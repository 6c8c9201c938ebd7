"""The works that the report's methods cite."""

import re

_REFERENCES = (
    "H. Cossette, É. Marceau, V. Maume-Deschamps (2009). Coefficient d'ajustement pour des processus de risque dans "
    "des contextes de dépendance. 41èmes Journées de Statistique, SFdS, Bordeaux. HAL inria-00386566.",
    "E. Doucet (2014). Estimateurs à noyau et théorie des valeurs extrêmes : comparaison de leur pouvoir prédictif "
    "dans l'analyse du coût des réclamations en assurance automobile. Université du Québec à Montréal.",
    "P.-E. Thérond (2004). Assurance non-vie : le modèle collectif.",
    "A. Touazi, Z. Benouaret, S. Adjabi, D. Aïssani. Estimation non paramétrique dans l'étude de stabilité forte "
    "d'un modèle de risque. LaMOS, Université de Bejaia.",
    "Y. Zirihi, A. El Kasmi, A. Kourouma. Simulation du modèle de Lundberg : ruine en assurance. EISTI.",
    "S. Coles, J. Tawn (1996). A Bayesian analysis of extreme rainfall data. Applied Statistics 45.",
    "A. Harvey (1989). Forecasting, structural time series models and the Kalman filter. Cambridge University Press.",
    "R. Iman, W. Conover (1982). A distribution-free approach to inducing rank correlation among input variables. "
    "Communications in Statistics, Simulation and Computation 11.",
    "P. Malec, M. Schienle (2012). Nonparametric kernel density estimation near the boundary.",
    "B. Sundt (1991). On excess of loss reinsurance with reinstatements. Bulletin of the Swiss Association of "
    "Actuaries.",
    "D. Tasche (2008). Capital allocation to business units and sub-portfolios: the Euler principle.",
    "J.-F. Walhin, J. Paris (2001). Excess of loss reinsurance with reinstatements: premium calculation and ruin "
    "probability of the cedent. Blätter der DGVFM 25.",
)


def cited_in(text: str) -> list[str]:
    """The works whose first author the text names, in the order of those names."""
    by_author = {re.split(r"[ ,.]", work.split(" ", 1)[1])[0]: work for work in _REFERENCES}
    return [by_author[author] for author in sorted(by_author) if author in text]
