"""One module for each rule of the group study: read, call, write."""
