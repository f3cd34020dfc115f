"""One module for each output format, each with `render(result) -> bytes`."""
