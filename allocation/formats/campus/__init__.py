"""Where a term's buildings stand, and the distances that follow from that."""
