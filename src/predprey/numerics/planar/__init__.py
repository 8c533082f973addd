"""The phase plane at fixed parameters: cycles, separatrices and basins."""
