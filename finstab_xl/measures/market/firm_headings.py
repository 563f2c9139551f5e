"""The headings of a list of firms, so that one file serves every workbook."""

FIRM_HEADINGS = {
    "firm": ["bank", "ticker", "symbol"],
    "name": ["full_name", "firm_name", "bank_name", "company_name"],
    "sector": ["industry", "group"],
}
