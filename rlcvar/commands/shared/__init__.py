"""What the commands share: the one result type and its writers, the reading flags, rates and checks."""
