"""The replication: model problems, studies, claims and figures. The solver never imports it."""
