"""A page that takes long is made in a worker, by the same view, and handed over when it is ready."""
