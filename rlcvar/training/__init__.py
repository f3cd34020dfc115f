"""PPO and its curriculum. The only package that imports torch."""
