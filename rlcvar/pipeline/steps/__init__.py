"""The runner of every job, and the steps that belong to no one study."""
