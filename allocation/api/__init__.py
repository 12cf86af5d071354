"""The REST API: check access, parse, call the domain, serialise."""
