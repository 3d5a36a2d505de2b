"""What run files are built on: their schema, guarded HDF5 reads and atomic writes."""
