"""The typed settings, one module per stage, so that a step depends only on its own."""
