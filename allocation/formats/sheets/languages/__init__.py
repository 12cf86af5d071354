"""Every word that the importer knows. A new file here that holds a `Language` is found by itself."""
