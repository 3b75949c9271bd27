"""`rte_player`, which sends joint targets to a controller. It may import `common`."""
