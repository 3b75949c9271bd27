"""`rte_record`, and the MCAP files that it writes. It may import `common`."""
