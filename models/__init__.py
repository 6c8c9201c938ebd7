"""The mathematics of Lundberg, free of Qt."""
