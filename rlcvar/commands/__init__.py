"""The subcommands of `rlcvar`. Each of the actuary's four has a folder: its flags, function and result."""
