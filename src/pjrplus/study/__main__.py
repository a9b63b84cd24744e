"""python -m pjrplus.study RULE LOG INPUT... OUTPUT...: one batch of the workflow."""

import sys

from pjrplus.study import run_job

if __name__ == "__main__":
    run_job(*sys.argv[1:])
