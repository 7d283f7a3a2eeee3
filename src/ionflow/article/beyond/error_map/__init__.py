"""The error of one dimension over radius and salt, and where the cautions tell of it."""
