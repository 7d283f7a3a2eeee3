"""The studies that go past the article. Each is a file in config/beyond and a package here.

In the package, `solve.py` has `solve(case, **options)`, which gives one job's table. `show.py` has
`draw(table)` and `findings(table)`, which take the tables of all the study's jobs, joined.
"""
