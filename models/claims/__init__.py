"""From a file to a table, and from the table to claims."""
