"""The `rte` command: parse, wire together, print. It may import everything."""
