"""`rte_view`: the page, live or from a recording. It may import `operator`, `record`, `common`."""
