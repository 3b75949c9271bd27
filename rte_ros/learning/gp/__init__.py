"""The paper's Gaussian processes, and GP-TEXPLORE's. It may import its parent and below."""
