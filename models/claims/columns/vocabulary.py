"""The words that English, French and German ledgers use in column names, in lower case and without accents."""

from ..words import words_of


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


AMOUNT = _set(
    "amount amounts amt loss losses paid payment payments cost costs size severity incurred ultimate indemnity "
    "claimamount claimsize claimcost montant montants mnt mt cout couts charge charges reglement reglements regle paye "
    "indemnite betrag schadenhoehe schadenhohe schadenbetrag schadenaufwand aufwand zahlung kosten importe importo"
)
VAGUE_AMOUNT = _set("value valeur total claim claims sinistre sinistres schaden wert")
NOT_AMOUNT = _set(
    "count counts nb age exposure premium prime primes pramie limit plafond deductible franchise insured assure "
    "assuree zip postcode postal ratio rate taux flag row index unnamed obs month mois day jour quarter trimestre "
    "policy police"
)
DAY = _set("date dates dt datum dat schadendatum schadentag survenance occurred dol fecha timestamp datetime")
YEAR = _set("year yr ay annee exercice jahr schadenjahr month mois period periode")
OCCURRENCE = _set("loss accident occurrence occurred incident event survenance surv sinistre schadendatum dol ay")
NOT_OCCURRENCE = _set(
    "birth dob naissance geburtsdatum policy inception effet expiry echeance licence permis vehicle vehicule "
    "construction built development dev extract extraction valuation"
)
COVER = _set("cover covers coverage garantie garanties segment lob peril branche sparte guarantee deckung")
VAGUE_COVER = _set("line type category categorie nature product produit branch risk risque")
IDENTIFIER = _set("id no nr num number numero n ref reference key code #")
CLAIM = _set("claim sinistre sin dossier schaden case file")
CLAIM_ID = _set("claimid claimno claimnumber schadennummer schadennr numsin")
CENSORED = _set("censored censoring censor cens capped censure censuree plafonne zensiert")
CURRENCY = _set("currency ccy devise monnaie wahrung waehrung")

_KNOWN = AMOUNT | DAY | YEAR | COVER


def is_known_name(text: str) -> bool:
    words = words_of(text)
    return len(words) <= 4 and bool(words & _KNOWN)
