"""How the installers name the product."""

import re

from models.version import VERSION

IDENTIFIER = "org.lundberg.Lundberg"
PUBLISHER = "The Lundberg developers"
COPYRIGHT = f"{PUBLISHER}, MIT licence"
# Windows wants a version as four numbers.
NUMBERS = (*map(int, re.findall(r"\d+", VERSION)[:3]), 0)
