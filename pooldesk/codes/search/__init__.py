"""Search with symmetry: whole orbits of columns are added and pruned under a permutation group."""
