"""How sure the figures are: the bootstrap of the whole chain, the range over models, and sensitivities."""
