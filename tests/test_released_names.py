"""A program written against any release keeps working."""

import inspect
import json
import subprocess
import sys
from collections import defaultdict
from importlib import import_module
from operator import attrgetter
from pkgutil import resolve_name
from unittest import mock

import pytest

from allocation.domain.jobs import lifecycle
from paas_compat.table import ARGUMENTS, MODULES, NAMES
from tests.needs import ROOT

RELEASED = [
    (module, names)
    for path in sorted((ROOT / "tests/releases").glob("names-*.json"))
    for module, names in json.loads(path.read_text()).items()
]
OLD_ARGUMENT = {new: old for renamed in ARGUMENTS.values() for old, new in renamed.items()}


def departures(module, names):
    for name, arguments in names.items():
        try:
            thing = attrgetter(name)(module)
        except AttributeError:
            yield f"{name} is gone"
            continue
        if arguments is None:
            continue
        taken = inspect.signature(thing).parameters
        if isinstance(thing, type) and hasattr(thing.__new__, "__signature__"):
            # It takes both names of a renamed field, and shows the old one.
            arguments = [one if one in taken else OLD_ARGUMENT.get(one, one) for one in arguments]
        now = [one for key, one in taken.items() if key not in ("self", "cls")]
        in_order = [one.name for one in now if one.kind is one.POSITIONAL_OR_KEYWORD]
        kept = [one for one in arguments if one in in_order]
        added = [
            one for one in now if one.name not in arguments and one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)
        ]
        if not set(arguments) <= set(taken) or in_order[: len(kept)] != kept:
            yield f"{name} took {arguments} and now takes {list(taken)}"
        yield from (f"{name} now requires {one.name}" for one in added if one.default is one.empty)


def test_every_released_name_is_there_with_its_arguments():
    assert len(RELEASED) > 200
    found = {module: lost for module, names in RELEASED if (lost := list(departures(import_module(module), names)))}
    assert found == {}


@pytest.mark.parametrize("old", sorted(MODULES))
def test_a_moved_module_gives_what_the_new_one_has(old):
    before, now = import_module(old), import_module(MODULES[old])
    own = [name for name, thing in vars(now).items() if getattr(thing, "__module__", None) == now.__name__]
    assert all(inspect.unwrap(getattr(before, name)) is inspect.unwrap(getattr(now, name)) for name in own)
    assert set(own) <= set(dir(before))


def test_the_table_holds_only_released_names_and_leads_to_real_ones():
    released = defaultdict(dict)
    for module, names in RELEASED:
        released[module] |= names
    assert {*MODULES, *NAMES, *ARGUMENTS} <= set(released)
    for module, renamed in NAMES.items():
        for old, new in renamed.items():
            assert old in released[module]
            assert inspect.unwrap(getattr(import_module(module), old)) is inspect.unwrap(resolve_name(new))


def test_old_imports_and_keywords_work_in_a_fresh_program_without_django():
    program = """
import sys
import numba
import solvers.checks
from allocation.formats.sheets import habits, files
from solvers import prepared
from solvers.cost import Weights
from solvers.generator import generate
from solvers.interface import Options
from solvers.kernels.jit import new_dice
from solvers.kernels.layout import *

problem = generate(10, 5, 3, 0, 2, 0)
tables = prepared.prepare(problem, Weights(), Options()).tables
layout = new_layout(tables, new_costs(tables), new_dice(0))
arrange(tables=tables, layout=layout, rooms=tables.kind * 0)
assert isinstance(layout, Layout) and layout.pull is layout.profile_price and not layout.rooms.any()
assert layout._replace(pull=None).profile_price is None and solvers.run.Run
numba.njit(lambda tables, layout: move(tables, layout, 0, 1))(tables, layout)
assert layout.rooms[0] == 1
assert solvers.checks.check(problem) == [] and files.read_grids and "django" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)


def test_patching_a_module_that_became_a_package_reaches_the_code():
    real = lifecycle.wake_worker
    with mock.patch("allocation.domain.jobs.wake_worker") as stand_in:
        assert lifecycle.wake_worker is stand_in
    assert lifecycle.wake_worker is real


def test_the_source_uses_no_old_name():
    packages = ("allocation", "paas_site", "solvers", "benchmarks")
    lines = [line for package in packages for path in (ROOT / package).rglob("*.py") for line in path.open()]
    gone = [old for old in MODULES if not (ROOT / old.replace(".", "/")).is_dir()]
    assert [line for line in lines if line.lstrip().startswith(tuple(f"from {old} import" for old in gone))] == []
