"""The mathematics: arrays in, dataclasses out. numpy and scipy only."""
