"""A rule that is only declared reaches every input and every summary of inputs."""

import json
import subprocess
import sys
from pathlib import Path


def test_a_declared_rule_needs_no_other_edit():
    command = [sys.executable, "-m", "tests.files.made_up_rule"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["differences"] == [
        'Crew "Night": added.',
        "The plan: overtime goes from no to yes.",
        'Tank "007": steam cost goes from 0 to 70.',
    ]
    assert found["edit"] == ['Crew "Night": hands in periods 1, 3 goes from 3 to 2.']
    assert found["help"] == "Its size."
    assert found["crews"] == [["Night", "Post: 007; hands: 3 to 4"]]
    assert found["conditions"] == [
        ["Steam cost", "007", "Throughout", "70 $"],
        ["Overtime", "The plan", "Throughout", "–"],
    ]
    assert len(found["features"]) == 1
    post, start, hands, _ = found["problems"]
    assert post.startswith('Sheet "Cuadrillas", cell B2: for crew "Night", the post "NA" is of')
    assert start.startswith('Sheet "Cuadrillas", cell D2') and "comes after the end" in start
    assert hands.startswith('Sheet "Cuadrillas", cell C2') and "whole number" in hands
