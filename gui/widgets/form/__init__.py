"""Forms built from the declaration of their options."""
