"""Files on disk: read, written and frozen, with no spreadsheet program."""
