"""How often a bound on the reserve held, on what real insurers went on to pay."""
