"""Live sheets: the run's figures again, in formulas that an auditor can change."""
