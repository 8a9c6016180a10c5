"""Every algorithm and model reads the files that the release saved, and gives the numbers that the release gave.

`scripts/record_release.py` says how to record a result that was corrected on purpose.
"""

import pytest

import fingerprints
from recorded_runs import CASES

TOLERANCE = 1e-6


@pytest.mark.parametrize("case", CASES)
def test_same_as_recorded(case, outputs_of):
    found = fingerprints.of_run(*outputs_of(case))
    changes = list(fingerprints.differences(fingerprints.load(case), found, TOLERANCE))
    assert not changes, "\n".join([f"Lists of seven are {', '.join(fingerprints.STATISTICS)}.", *changes])
