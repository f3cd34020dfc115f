"""The typed sections of the settings, a module for each, so that a step depends only on its own."""
