"""What the Snakefile asks as it builds the graph of jobs. No step imports this."""
