"""Pages: check access, parse, call the domain, render."""
