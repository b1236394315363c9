"""One cell, or a column of them, as numbers, dates and times."""
