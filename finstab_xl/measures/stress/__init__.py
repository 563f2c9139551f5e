"""Stress tests of banks' capital and liquidity, and their soundness before the test."""
