"""One module per subcommand of `rlcvar`: its flags, and the call that they make."""
