"""What a button or a command does with the templates: start, fill and upgrade a workbook, or run its job."""
