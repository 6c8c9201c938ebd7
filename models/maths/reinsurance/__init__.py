"""Treaty terms, and the prices of reinsurance."""
