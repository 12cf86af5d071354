"""The `auto` method: annealing and tabu search for the allocation, and the integer model for proofs."""
