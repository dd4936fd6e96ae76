"""The models that ship with periodyn."""
