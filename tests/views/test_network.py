"""Headers, running tanks, groups and orders in the drawing of the network."""

import re

from blendcore.views.charts.network import network_chart
from blendcore.views.charts.network_layout import lay_out
from blendcore.views.charts.rendering import picture
from tests.files.full_plant import full_plant


def test_a_header_stands_between_what_it_takes_from_and_sends_to():
    column = lay_out(full_plant()).column
    assert [column[name] for name in ("Ethanol", "Mixer", "T1", "T2", "Ship")] == [0, 1, 2, 2, 3]


def test_the_drawing_names_what_the_plan_uses():
    texts = set(re.findall(r">([^<>]+)</text>", picture(network_chart(full_plant()))))
    assert {"Header", "running", "1 cargo", "1 order", "Group: Blender", "Group: Dosing"} <= texts
