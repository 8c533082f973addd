"""Reading models from files, and writing files safely."""
