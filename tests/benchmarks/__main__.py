"""python -m build_scripts benchmark [PART ...]

Times PrePost beside its peers, on the same data in one run. The parts are named below; the default is all.
"""

import sys

from tests.benchmarks import calibration, coverage, designs, estimators, planned_risks, power, recognition, size, window

PARTS = {
    "estimators": estimators.main,
    "designs": designs.main,
    "calibration": calibration.main,
    "size": size.main,
    "window": window.main,
    "coverage": coverage.main,
    "power": power.main,
    "planned-risks": planned_risks.main,
    "recognition": recognition.main,
}

if set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"{__doc__}\n{', '.join(PARTS)}")
for name in sys.argv[1:] or PARTS:
    print(f"\n== {name} ==", flush=True)
    PARTS[name]()
