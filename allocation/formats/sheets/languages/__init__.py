"""Every word that the importer knows."""
