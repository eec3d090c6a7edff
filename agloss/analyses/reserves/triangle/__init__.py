"""Run-off triangles."""
