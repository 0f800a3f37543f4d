"""Spreadsheets and CSV: rows under a header, and the columns that give their places."""
