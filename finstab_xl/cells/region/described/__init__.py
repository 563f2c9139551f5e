"""Rows about the series, such as Frequency or Last update, above and below a column of periods."""
