"""Reading CSV and workbook files."""
