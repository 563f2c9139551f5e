"""Screens: checks for data that is valid, and probably not what was meant. A screen warns, and alters nothing."""
