"""Treaty terms: who pays what of given claims."""
