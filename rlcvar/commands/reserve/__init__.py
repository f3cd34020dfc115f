"""`rlcvar reserve`: the textbook methods on one triangle."""
