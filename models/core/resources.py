"""Where the bundled files are: the layout is the same in a checkout, a wheel and a frozen build."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"
MANUAL = ROOT / "docs"
EXAMPLE = RESOURCES / "synthetic_motor_claims.csv"
EXAMPLE_STUDY = RESOURCES / "synthetic_motor_book.json"
