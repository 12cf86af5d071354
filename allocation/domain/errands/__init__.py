"""Long imports and exports, which a worker does for a browser while the browser shows their progress."""
