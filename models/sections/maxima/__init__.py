"""Block maxima and the generalised extreme value law."""
