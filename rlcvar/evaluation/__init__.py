"""The rollout that every policy goes through, its metrics and their intervals."""
