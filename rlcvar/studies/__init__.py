"""The three studies. Each folder has its model, training, scoring, steps, tables and figures."""
