"""The adjustment coefficient of dependent yearly results."""
