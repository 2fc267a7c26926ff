"""Finds each table on its sheet, and reads its rows."""
