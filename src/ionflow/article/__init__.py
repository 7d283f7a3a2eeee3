"""The replication: model problems, studies, claims and their figures. The solver never imports it."""
