"""Sensitivity tests on banks' balance sheets."""
