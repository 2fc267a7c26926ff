"""What workbooks look like, and how files are written."""
