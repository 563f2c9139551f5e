"""One folder for Windows users who have no Python, network or administrator rights."""
