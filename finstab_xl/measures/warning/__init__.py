"""Early warning: the credit gap, the scoring of signals, and growth-at-risk."""
