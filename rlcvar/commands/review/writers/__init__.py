"""One module for each format of a review, each with `render(review) -> bytes`."""
