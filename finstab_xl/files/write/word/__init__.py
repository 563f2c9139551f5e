"""Draw passages into a Word document, with python-docx."""
