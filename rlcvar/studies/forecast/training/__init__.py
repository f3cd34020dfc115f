"""Fitting the forecast's model. The only part of this study that imports torch."""
