"""Real ions, salts and water, for both geometries. Nothing here knows of cases or meshes."""
