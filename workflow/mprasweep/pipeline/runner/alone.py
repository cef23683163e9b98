"""`python -P alone.py SCRIPT ARGUMENTS` runs a script that imports this very package.

Putting our folder on PYTHONPATH would bring all that is installed beside us, built for our Python.
"""

import runpy
import sys
from importlib import util
from pathlib import Path

if __name__ == "__main__":
    spec = util.spec_from_file_location("mprasweep", Path(__file__).parents[2] / "__init__.py")
    assert spec is not None
    assert spec.loader is not None
    spec.loader.exec_module(sys.modules.setdefault("mprasweep", util.module_from_spec(spec)))
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
