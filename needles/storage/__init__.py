"""What run files are built on: atomic writes, guarded HDF5 reads and checks of stored state."""
