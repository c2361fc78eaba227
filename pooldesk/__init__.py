"""PoolDesk: pooled testing in one round, with a proven guarantee."""
