"""The figures of the replication, drawn from CSV files by the notebooks."""
