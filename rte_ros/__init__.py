"""Reset-free Trial-and-Error learning: a damaged robot keeps going."""

__version__ = "0.1.0"
