"""Members and frames as case tables, and catalogue constants to check them by."""

import math

import firefibre

E, G, FY = 210e6, 210e6 / 2.6, 355e3  # kN and m
# IPE 300, from the catalogue.
AREA, IY, IZ, IT, IW, WPL = 53.81e-4, 8356e-8, 603.8e-8, 20.12e-8, 125.9e-9, 628.4e-6
EULER = math.pi**2 * E * IZ / 6**2
PLASTIC = WPL * FY
STEEL = {"materials": {"steel": {"grade": "S355"}}}
TIE = {"section": {"width_mm": 50, "depth_mm": 20}, "length_mm": 1000}
# 200 by 80 mm between the middles of its 4 mm walls.
_CHANNEL = [[0, -102], [82, -102], [82, -98], [4, -98], [4, 98], [82, 98], [82, 102], [0, 102]]
CHANNEL = {"section": {"shape": "polygons", "polygons": [{"material": "steel", "points_mm": _CHANNEL}]}}


def member(**keys):
    """An IPE 300 of 6 m on forks, unless told otherwise. None removes a key."""
    keys = {"section": "IPE300", "length_mm": 6000} | keys
    return STEEL | {"member": {key: value for key, value in keys.items() if value is not None}}


def frame(nodes, members, supports, **keys):
    """`members` maps pairs of one-letter nodes to their keys, and `supports` nodes to their types."""
    return STEEL | {
        "frame": {
            "nodes_mm": nodes,
            "members": [{"nodes": list(ends), "section": "IPE300"} | each for ends, each in members.items()],
            "supports": [{"node": node, "type": kind} for node, kind in supports.items()],
        }
        | keys
    }


def fire(minutes, **keys):
    return {"fire": {"curve": "iso834", "duration_min": minutes} | keys}


def summary(tables, overrides=None):
    return firefibre.summarise(firefibre.run_case(firefibre.read_case(tables, overrides)))
