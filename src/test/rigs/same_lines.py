"""Compares two files of line lists. Usage: same_lines.py A.jsonl B.jsonl"""

import json
import sys
from pathlib import Path

first, second = ([json.loads(row)["lines"] for row in Path(name).read_text().splitlines()] for name in sys.argv[1:])
assert first and all(first), "there are no lines"
worst = 0.0
for ours, theirs in zip(first, second, strict=True):
    for one, other in zip(ours, theirs, strict=True):
        assert one.get("ion") == other.get("ion"), (one, other)
        for value, sigma in (("frequency_hz", "frequency_sigma_hz"), ("power", "power_sigma")):
            worst = max(worst, abs(one[value] - other[value]) / one[sigma])
print(f"{sum(map(len, first))} lines agree to {worst:.3f} of their errors")
# Vectors of another width add in another order, and the printed digits end at a hundredth of the error.
assert worst <= 0.05
