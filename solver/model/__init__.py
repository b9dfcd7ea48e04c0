"""What every method shares: the problem, its bounds and proofs, columns and the scheduler."""
