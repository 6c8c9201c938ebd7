"""Bootstrap intervals, and the quick yearly loss that each replicate needs."""
