"""The hard-needle dynamics: numba kernels on arrays and floats."""
