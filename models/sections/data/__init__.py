"""From a claims file to claims: reading, detection of conventions, and exploration."""
