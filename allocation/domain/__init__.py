"""What a user can do, one module per job. Pages and the API both call this."""
