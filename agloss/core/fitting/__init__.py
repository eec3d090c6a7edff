"""Parametric distributions and their mixtures, fitted by maximum likelihood."""
