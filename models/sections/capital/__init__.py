"""The section “capital”: the required capital, its lines, the plan and the stress tests."""
