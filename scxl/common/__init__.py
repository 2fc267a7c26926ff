"""What every other folder needs: array types, cells, problems, wording and progress."""
