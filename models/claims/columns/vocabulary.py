"""What a column's heading says of it, in English, French, German, Spanish, Italian or Dutch."""

import re
from enum import Flag, auto
from functools import lru_cache

from ..words import folded, words_of


class Meaning(Flag):
    """What a heading may say of its column, such as paid, reserve or date of loss. One heading can say several."""

    NONE = 0
    COST = auto()  # an amount, of no stated kind
    INCURRED = auto()
    PAID = auto()
    TOTAL = auto()
    VALUE = auto()
    RESERVE = auto()
    RECOVERY = auto()
    EXPENSE = auto()
    MOVEMENT = auto()  # a change in an amount, not its balance
    CUMULATIVE = auto()
    OTHER_NUMBER = auto()  # a premium, a limit, an age: never a claim's cost
    DAY = auto()
    YEAR = auto()
    OCCURRENCE = auto()
    REPORT = auto()
    CLOSING = auto()
    VALUATION = auto()
    UNDERWRITING = auto()
    OTHER_DATE = auto()  # a birth, an inception: never a claim's date
    COVER = auto()
    CATEGORY = auto()
    CLAIM = auto()
    IDENTIFIER = auto()
    CENSORED = auto()
    CURRENCY = auto()
    UNKNOWN = auto()  # the heading has a word that is not listed here


AMOUNT = Meaning.COST | Meaning.INCURRED | Meaning.PAID
SIDE_AMOUNT = Meaning.RESERVE | Meaning.RECOVERY | Meaning.EXPENSE
TIME = Meaning.DAY | Meaning.YEAR

# In lower case and without accents. German and Dutch compounds are split into these words.
_WORDS = {
    Meaning.COST: "amount amounts amt loss losses cost size severity indemnity damages quantum montant montants mnt mt "
    "cout couts indemnite indemnites indemnisation betrag hohe hoehe entschadigung entschaedigung importe importes "
    "monto coste costo cuantia indemnizacion importo importi ammontare indennizzo risarcimento bedrag vergoeding",
    Meaning.INCURRED: "incurred ultimate charge charges ultime encouru encourus aufwand aufwendungen incurrido "
    "incurridos siniestralidad onere oneri schadelast",
    Meaning.PAID: "paid payment payments settlement settlements settled reglement reglements regle regles paye payes "
    "paiement paiements zahlung zahlungen gezahlt bezahlt auszahlung ausgezahlt reguliert pagado pagados pago pagos "
    "liquidado liquidacion pagato pagati pagamento pagamenti liquidato liquidazione betaald betaling betalingen "
    "uitgekeerd uitkering uitbetaald betaal",
    Meaning.TOTAL: "total totals totale totales totaal tot gesamt insgesamt summe sum",
    Meaning.VALUE: "value valeur wert valor valore waarde",
    Meaning.RESERVE: "reserve reserves reserved os oslr outstanding unpaid provision provisions psap sap rap restant "
    "reste suspens ruckstellung rueckstellung ruckstellungen ausstehend reserva reservas pendiente pendientes riserva "
    "riserve riservato voorziening reservering openstaand uitstaand ibnr",
    Meaning.RECOVERY: "recovery recoveries recovered salvage subrogation subro recours recuperation recuperations "
    "sauvetage regress regresse erlos recobro recobros recobrado recuperacion recuperado recupero recuperi recuperato "
    "rivalsa rivalse verhaal verhaald regres",
    Meaning.EXPENSE: "expense expenses exp fee fees costs alae ulae lae legal defence defense vat tax frais honoraires "
    "tva kosten gebuhren honorar mwst gastos gasto honorarios iva spese spesa onorari btw",
    Meaning.MOVEMENT: "payment movement movements change transaction incremental mouvement variation flux paiement "
    "bewegung veranderung zahlung movimiento pago movimento variazione pagamento mutatie betaling",
    Meaning.CUMULATIVE: "cumulative cumul cumule cum kumuliert acumulado cumulato cumulatief",
    Meaning.OTHER_NUMBER: "count counts nb age exposure premium premiums limit deductible excess retention insured zip "
    "postcode postal ratio rate pct percent flag row index unnamed obs month day days quarter policy centre center "
    "status method ceded reinsurance commission prime primes plafond franchise assure assuree taux mois jour jours "
    "trimestre police nombre cede pramie praemie beitrag selbstbehalt selbstbeteiligung versicherung anzahl alter plz "
    "stelle prima franquicia deducible asegurada asegurado limite poliza edad premio franchigia massimale assicurata "
    "assicurato polizza eta premie eigen verzekerd verzekerde polis aantal leeftijd",
    Meaning.DAY: "date dates dt datum dat tag survenance occurred dol fecha data timestamp datetime",
    Meaning.YEAR: "year yr ay uy uwy yoa fy annee exercice jahr ano anio ejercicio anno esercizio jaar month mois "
    "period periode periodo",
    Meaning.OCCURRENCE: "loss accident occurrence occurred incident event incurred dol ay survenance surv sinistre "
    "evenement schaden anfall unfall ereignis eintritt siniestro ocurrencia accidente sinistro accadimento "
    "avvenimento evento schade ongeval voorval",
    Meaning.REPORT: "report reported reporting rpt notification notified notice advised opened open received "
    "registered entered entry created declaration declare decl ouverture reception enregistrement melde meldung "
    "gemeldet anzeige eingang aviso declaracion notificacion comunicacion reporte apertura denuncia notifica meld "
    "melding gemeld aangifte",
    Meaning.CLOSING: "closed close closing closure finalised finalized reopened transaction booking booked accounting "
    "posting updated update modified cloture clos fermeture comptable abschluss schliessung schluss geschlossen "
    "erledigt erledigung buchung cierre cerrado contable chiusura chiuso contabile sluiting sluit afsluit afsluiting "
    "gesloten afgesloten afwikkeling boek boeking",
    Meaning.VALUATION: "valuation valued evaluation eval asat extract extraction extracted snapshot run development "
    "dev version arrete situation inventaire vision developpement stichtag stand bewertung abwicklung auszug "
    "valoracion valuacion evaluacion corte situacion extraccion desarrollo valutazione estrazione situazione sviluppo "
    "peil waardering ontwikkeling",
    Meaning.UNDERWRITING: "uw underwriting uy uwy yoa policy souscription zeichnung suscripcion sottoscrizione teken",
    Meaning.OTHER_DATE: "birth dob inception effective expiry expiration renewal licence license vehicle construction "
    "built hire naissance effet echeance permis vehicule geburt beginn ablauf bau nacimiento efecto vencimiento "
    "nascita decorrenza scadenza geboorte ingang verval bouw",
    Meaning.COVER: "cover covers coverage garantie garanties segment lob peril branche sparte guarantee deckung ramo "
    "cobertura garantia garanzia copertura dekking",
    Meaning.CATEGORY: "line type category categorie nature product produit branch risk risque art tipo categoria "
    "producto prodotto soort",
    Meaning.CLAIM: "claim claims clm sinistre sinistres sin dossier schaden case file siniestro expediente sinistro "
    "pratica schade",
    Meaning.IDENTIFIER: "id no nr num number numero n ref reference key code # nummer referenz referencia codigo "
    "riferimento codice referentie",
    Meaning.CENSORED: "censored censoring censor cens capped censure censuree plafonne zensiert censurado censurato "
    "gecensureerd",
    Meaning.CURRENCY: "currency ccy cur curr devise monnaie wahrung waehrung moneda divisa valuta munt munteenheid",
    Meaning.NONE: "of the in on at a de du des d la le l en der am del di dell della van het gross net brut nette "
    "brutto netto bruto neto lordo account eur euro euros usd gbp chf k m keur teur meur thousands millions s",
}
_MEANINGS: dict[str, Meaning] = {}
for _meaning, _words in _WORDS.items():
    for _word in _words.split():
        _MEANINGS[_word] = _MEANINGS.get(_word, Meaning.NONE) | _meaning

_COMPOUND_ENDS = (
    "datum", "betrag", "bedrag", "jahr", "jaar", "nummer", "aufwand", "zahlung", "zahlungen", "reserve", "kosten",
)  # fmt: skip
_TO_DATE = re.compile(
    r"\b(?:year )?to ?date\b|\b[iy]td\b|\ba (?:date|ce jour)\b|\bbis (?:dato|heute|datum)\b|\bbisher\b"
    r"|\b(?:a|hasta) (?:la )?fecha\b|\bad oggi\b|\balla data\b|\btot (?:op |nu )?(?:heden|datum|toe|dusver)\b"
)
# What follows only qualifies the amount, as in "Incurred net of recoveries".
_QUALIFIER = re.compile(
    r"(?<=\w)\W+(?:(?:net|gross) of|(?:net|nette|brut|brute|neto) de|al (?:netto|lordo)|in[ck]l\w*|ex[ck]l\w*|hors"
    r"|before|after|less|avant|apres|nach|ohne)\b.*"
)
_AND = re.compile(r"[+&]| (?:and|plus|et|und|y|e) ")
_AS_AT = re.compile(r"\bas (?:at|of)\b")
_CLAIM_COSTS = re.compile(r"\b(?:(?:schaden?s?|gesamt|totale?) ?kosten|(?:claims?|total) costs)\b")


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning:
    """All that the words of a heading say of its column. "Paid + reserve" counts as incurred."""
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])|[_°]", " ", heading)).replace("o/s", "os").replace("u/w", "uw")
    text, cumulative = _TO_DATE.subn(" ", _QUALIFIER.sub("", text))
    found = Meaning.CUMULATIVE if cumulative else Meaning.NONE
    parts = [_meaning_of_words(part) for part in _AND.split(_CLAIM_COSTS.sub("cost", _AS_AT.sub("asat", text)))]
    for part in parts:
        found |= part
    if len(parts) > 1 and parts[0] & AMOUNT and not parts[0] & SIDE_AMOUNT:  # "Paid + reserve", "Loss and expense"
        found = (found & ~SIDE_AMOUNT & ~Meaning.PAID | Meaning.INCURRED) if found & Meaning.RESERVE else found
        found &= ~SIDE_AMOUNT
    return found


def _meaning_of_words(text: str) -> Meaning:
    found = Meaning.NONE
    for word in words_of(text):
        known = _compound(word) if len(word) <= 40 else None
        if known is None:
            end = next((end for end in _COMPOUND_ENDS if word.endswith(end)), "")
            known = Meaning.UNKNOWN | _MEANINGS.get(end, Meaning.NONE)
        found |= known
    return found


def _compound(word: str) -> Meaning | None:
    """The meaning of a listed word, or of several run together, as in Schadenmeldedatum or claimno."""
    if word in _MEANINGS:
        return _MEANINGS[word]
    for cut in range(len(word) - 2, 2, -1):
        if first := _MEANINGS.get(word[:cut]):
            rest = _compound(word[cut:]) or (_compound(word[cut + 1 :]) if word[cut] == "s" else None)
            if rest:
                return first | rest
    return None


def is_known_name(text: str) -> bool:
    """Whether a text is a short, usual heading for an amount, a date or a cover."""
    return len(words_of(text)) <= 4 and bool(meaning_of(text) & (AMOUNT | TIME | Meaning.COVER))
