"""Each method's forecasts and bounds, against what real insurers went on to pay."""
