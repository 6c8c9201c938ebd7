"""The adjustment coefficient when one year's result depends on earlier ones."""
