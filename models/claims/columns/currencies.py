"""The signs and codes of currencies, and the words for thousands and millions."""

import re

from ..words import cleaned, folded

# These may touch the digits, in any case.
SIGNS = (
    r"(?:US|CA?|AU?|NZ|HK|R|S)?\$(?: ?(?:US|CAD?))?|[€£¥₹₽₩₺₪₦₫฿₱₴￥元円]"
    r"|euros?|kr\.?|s?fr\.?|zł|kč|ft|lei"
    r"|EUR|USD|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|DKK|NOK|SEK|PLN|CZK|HUF|RON|BRL|MXN|ZAR|SGD|HKD|TRY|RUB|AED|SAR"
    r"|DZD|MAD|TND|XOF|XAF|F? ?CFA|DA|DH|DT"
)
# These could also start a reference, such as R1024, so they need a space or a decimal mark.
_CODES = (
    "AFN ALL AMD ANG AOA ARS AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BSD BTN BWP BYN BZD CDF CLP COP CRC CUP CVE "
    "DJF DOP EGP ERN ETB FJD GEL GHS GIP GMD GNF GTQ GYD HNL HRK HTG IDR ILS IQD IRR ISK JMD JOD KES KGS KHR KMF KRW "
    "KWD KYD KZT LAK LBP LKR LRD LSL LYD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MYR MZN NAD NGN NIO NPR OMR PAB PEN "
    "PGK PHP PKR PYG QAR RSD RWF SBD SCR SDG SLE SOS SRD SSP SYP SZL THB TJS TMT TOP TTD TWD TZS UAH UGX UYU UZS VES "
    "VND VUV WST XCD XPF YER ZMW DEM FRF ITL ESP NLG BEF ATS RMB NIS"
)
LETTERS = _CODES.replace(" ", "|") + (
    r"|[A-Z]{1,2}\$|RM|Rs\.?|Rp\.?|[RPNQ]|[KTU][Ss]hs?\.?|DM|TL|[DNS]kr\.?|Dhs?\.?|Bs\.?|S/\.?|Lek|Ar|fl\.|лв\.?|руб\.?"
    r"|грн|(?i:dinars?|dirhams?|dollars?|pounds?|francs?|franken|kron(?:er|or)|pesos?|rand|rupees?)"
)
_SAME = {"EUR": "€", "EURO": "€", "EUROS": "€", "USD": "$", "US$": "$", "GBP": "£"}
_SHARED_SIGNS = {"$": r"\w\wD|\w+\$|MXN|ARS|CLP|COP", "KR": "(DK|NO|SE|IS)K", "¥": "JPY|CNY", "FR": "CHF", "R": "ZAR"}

THOUSAND = r"k|tsd\.?|t(?=€|eur|chf)"
MILLION = r"m(?:io|ill?ions?|ln|n|m)?\.?"
BILLION = r"bn|md|mrd\.?|mld"
_MONEY = r"(?:[€£$¥]|eur(?:os?)?\b|usd\b|gbp\b|chf\b|[dns][koe]k\b)"
# A figure before the word makes it an amount, as in "claims above 1 million", and not the unit.
_NO_FIGURE = r"(?<![\d.,])(?<!\d )"
_UNITS = {
    "millions": re.compile(
        rf"{_NO_FIGURE}\b(?:millions?|millionen|millones|milioni|miljoen(?:en)?|mio|mln|mm? ?{_MONEY})(?![a-z])"
        rf"|{_NO_FIGURE}(?:[€£$]|\b(?:eur|usd|gbp|chf)) ?m[mn]?\b|\bx ?1[., ]?000[., ]?000\b"
    ),
    "thousands": re.compile(
        rf"{_NO_FIGURE}\b(?:thousands?|milliers?|tausend(?:en)?|tsd|(?:en miles|miles de)|migliaia"
        rf"|duizend(?:en|tallen)?|[kt] ?{_MONEY})(?![a-z])|{_NO_FIGURE}(?:[€£$]|\b(?:eur|usd|gbp|chf)) ?k\b|\(k\)"
        r"|(?<![\d.,'’])(?<!\d )['’]?000(?![\d.,])|(?:\bx|\*|\bin|\ben) ?[€£$]? ?1[.,' ]?000s?(?![\d.,]\d|\d)"
    ),
}


def currency_name(sign: str) -> str:
    """One spelling for a currency's signs and codes: EUR, euros and € all give €."""
    name = sign.upper().replace(" ", "").rstrip(".")
    return _SAME.get(name, name)


def is_currency(text: str) -> bool:
    """Whether a cell is a well-known sign or code and nothing else."""
    return bool(re.fullmatch(SIGNS, text := cleaned(text))) and (len(text) != 2 or not text.isalpha())


def may_stand_for(sign: str, name: str) -> bool:
    """Whether a currency that the file gives may be the one named: $ is the sign of many."""
    return sign == name or bool(re.fullmatch(_SHARED_SIGNS.get(sign, "(?!)"), name))


def stated_currency(text: str) -> str | None:
    """The one currency that a heading or a title names."""
    spaced = re.sub(r"(?<![A-Za-z])[kKTM](?=€|EUR|USD|CHF|GBP|eur)|_", " ", text)
    signs = re.findall(rf"(?<![^\W\d])(?:{SIGNS})(?![^\W\d])|[€£$¥]", spaced, re.IGNORECASE)
    # Short or lower-case codes are also ordinary words.
    found = {
        currency_name(sign)
        for sign in signs
        if not sign.rstrip(".").isalpha()
        or (len(sign) > 2 and sign.isupper())
        or re.match("eur|usd|gbp|chf", sign.lower())
    }
    return found.pop() if len(found) == 1 else None


def stated_unit(text: str) -> str | None:
    """The unit, if a heading or a title says that the amounts are in thousands or millions."""
    plain = folded(text.replace("_", " "))
    return next((unit for unit, pattern in _UNITS.items() if pattern.search(plain)), None)
