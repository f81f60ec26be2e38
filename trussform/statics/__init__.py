"""Truss -> forces, displacements and mechanisms, exactly."""
