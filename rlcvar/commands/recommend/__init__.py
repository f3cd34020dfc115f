"""`rlcvar recommend`: a one-year capital figure, by a trained policy."""
