"""The one source of the product's version."""

VERSION = "1.0.0"
