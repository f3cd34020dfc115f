"""The HTML report, the results page of the docs, and the calibration record."""
