"""One study: its checked settings, its agents, and the settings and files of each job."""
