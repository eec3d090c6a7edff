"""The claims in their observation window, reconciled with the file: prepared once for every analysis of dates."""
