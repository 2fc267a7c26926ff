"""The workbook with buttons: its VBA, its ribbon, and what it remembers between clicks."""
