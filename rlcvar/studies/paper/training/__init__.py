"""PPO and its curriculum. The only part of this study that imports torch."""
