"""Market data, firms' statuses and warnings by date, for every measure that rests on share prices."""
