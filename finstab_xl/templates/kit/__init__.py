"""What every workbook is made of. A builder takes a `Book`, and returns `book.finish(...)`."""
