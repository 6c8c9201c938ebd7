"""What every analysis shares: messages, options, progress and the description of results."""
