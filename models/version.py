"""The one source of the product's version."""

VERSION = "1.1.0"
