"""The speed benchmarks behind `rte bench`. Each section gives a mapping of figures by name."""
