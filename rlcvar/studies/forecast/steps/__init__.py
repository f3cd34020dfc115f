"""One module for each rule of the forecast study: read, call, write."""
