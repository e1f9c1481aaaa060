"""The small projects that are checked against enumeration: each feature alone, and mixes of them."""

import pytest

from tests.hospitals import FEATURES, random_features, random_project

_GROUPS = {feature: [(seed, (feature,)) for seed in range(5)] for feature in FEATURES} | {
    f"mix {group}": [(seed, random_features(seed, share)) for seed in range(20 * group, 20 * group + 12)]
    for group, share in enumerate([0.15, 0.2, 0.25, 0.3, 0.4])
}

each_group = pytest.mark.parametrize("group", list(_GROUPS))


def _mixed_with(*features, share):
    alone = [(seed, features) for seed in range(4)]
    return alone + [(seed, (*random_features(seed, share), *features)) for seed in range(6, 14)]


_ROUTES_AND_MONEY = {
    "step-free": _mixed_with("step-free", share=0.15),
    "one-way lifts": _mixed_with("step-free", "asymmetric", "budget", share=0.1),
    "budget": _mixed_with("budget", share=0.2),
}
_BY_AREA = {
    "by area": _mixed_with("by area", share=0.25),
    "by area, pinned": _mixed_with("by area", "pinned", "spare", share=0.1),
    "by area, routes and money": _mixed_with("by area", "step-free", "budget", share=0.15),
}
each_with_routes_or_money = pytest.mark.parametrize("group", list(_ROUTES_AND_MONEY))
each_by_area = pytest.mark.parametrize("group", list(_BY_AREA))
each_with_new_rules = pytest.mark.parametrize("group", [*_ROUTES_AND_MONEY, *_BY_AREA, "several rooms"])
each_without_by_area = pytest.mark.parametrize("group", [*_GROUPS, *_ROUTES_AND_MONEY])
_GROUPS |= _ROUTES_AND_MONEY | _BY_AREA
every_group = pytest.mark.parametrize("group", list(_GROUPS))


def projects(group):
    return [random_project(seed, features) for seed, features in _GROUPS[group]]
