"""The individual model: policy by policy, beside its collective approximations."""
