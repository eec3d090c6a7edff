"""Run-off triangles: read long or wide, or built from claims."""
