"""The prose on diffusion and patches."""
