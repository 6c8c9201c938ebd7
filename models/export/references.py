"""The works that the report's methods cite."""

REFERENCES = (
    "H. Cossette, É. Marceau, V. Maume-Deschamps (2009). Coefficient d'ajustement pour des processus de risque dans "
    "des contextes de dépendance. 41èmes Journées de Statistique, SFdS, Bordeaux. HAL inria-00386566.",
    "E. Doucet (2014). Estimateurs à noyau et théorie des valeurs extrêmes : comparaison de leur pouvoir prédictif "
    "dans l'analyse du coût des réclamations en assurance automobile. Université du Québec à Montréal.",
    "P.-E. Thérond (2004). Assurance non-vie : le modèle collectif.",
    "A. Touazi, Z. Benouaret, S. Adjabi, D. Aïssani. Estimation non paramétrique dans l'étude de stabilité forte "
    "d'un modèle de risque. LaMOS, Université de Bejaia.",
    "Y. Zirihi, A. El Kasmi, A. Kourouma. Simulation du modèle de Lundberg : ruine en assurance. EISTI.",
)
