import runpy
from pathlib import Path

from uav_surveillance_planner.faults.codes import CODES


def test_every_code_that_has_a_remedy_has_a_case_that_applies_it():
    tested = set()
    for path in Path(__file__).parent.glob("test_remedies_*.py"):
        names = runpy.run_path(str(path))
        tested |= {case[0] for case in names.get("CASES", ())} | set(names.get("ALSO_TESTED", ()))
    assert [name for name, code in CODES.items() if code.remedy and name not in tested] == []
