"""What all studies share: checked settings, each job's plan and code hash, tables, figures and intervals."""
