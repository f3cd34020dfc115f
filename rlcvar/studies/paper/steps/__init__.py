"""One module for each rule of the paper's study: read, call, write."""
