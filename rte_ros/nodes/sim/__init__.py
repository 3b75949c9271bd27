"""`rte_sim`, and `rte_rig`, which adds an emulated bus. It may import `common` and `driver`."""
