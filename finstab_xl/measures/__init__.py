"""Each topic's options, inputs, screens and result tables, for formulas and jobs alike."""
