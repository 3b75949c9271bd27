"""MAP-Elites, and making the atlas, on Dask. It may import `simulation` and below."""
