"""Parametric laws and their mixtures, fitted by maximum likelihood."""
