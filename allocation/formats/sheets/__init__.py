"""Reading the spreadsheets that offices have: cells to tables, columns to roles, rows to a patch for a term."""
