"""Run one of the workflow's scripts: python -m ionflow.article.job SCRIPT [ARGUMENT...]"""

import gc
import runpy
import sys

from ionflow.errors import CaseError, ConvergenceError

if __name__ == "__main__":
    # Most jobs last a second or two, and a good part of that would go to looking for garbage
    # among the libraries' objects, while they load and again on exit.
    gc.set_threshold(200_000)
    sys.argv = sys.argv[1:]
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except (CaseError, ConvergenceError) as error:
        sys.exit(f"Error: {error}")
    gc.freeze()
