"""One module for each subcommand of `needles`."""
