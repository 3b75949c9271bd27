"""MAP-Elites and the atlas, evaluated on Dask."""
