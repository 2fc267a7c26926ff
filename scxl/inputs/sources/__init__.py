"""Gets the cells out of files and DataFrames, without yet giving them a meaning."""
