"""The rte command."""
