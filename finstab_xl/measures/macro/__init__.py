"""States of the economy."""
