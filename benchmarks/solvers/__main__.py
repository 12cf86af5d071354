"""Run auto, cga, mip and CP-SAT side by side, and print a Markdown table."""

import argparse

from allocation.formats.errors import BadInput
from benchmarks.arguments import existing_path
from benchmarks.solvers import studies
from benchmarks.solvers.trial import CPSAT
from solvers.interface import Method
from solvers.solve import warm_up

STUDIES = {
    study.__name__: study
    for study in (studies.compare, studies.limits, studies.settling, studies.rules, studies.cga, studies.paper)
}


def instance(name: str) -> str:
    return name if name in studies.SIZES else str(existing_path(name))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.solvers", description=__doc__)
    add = parser.add_argument
    sizes = ", ".join(studies.SIZES)
    add("instances", nargs="*", type=instance, help=f"instance files, folders of them, or generated ones: {sizes}")
    summaries = " ".join(f"{name}: {study.__doc__}" for name, study in STUDIES.items())
    add("--study", choices=STUDIES, default="compare", help=summaries)
    add("--methods", nargs="+", choices=[*map(str, Method), CPSAT])
    add("--presets", nargs="+", type=int, choices=(1, 2, 3), default=[2])
    add("--weights", type=studies.weights_from, metavar="α,β,γ,δ,ε", help="in place of the presets")
    add("--time-limit", type=float, default=10, metavar="SECONDS")
    add("--seeds", type=int, default=1, metavar="N", help="runs of each kind; the median is shown")
    add("--generations", type=int, default=300_000, metavar="N", help="the cGA's budget in the cga and paper studies")
    add("--at-once", type=int, default=1, metavar="N", help="runs in parallel; cga and mip use one core each")
    add(
        "--best-known",
        type=existing_path,
        metavar="FILE",
        help="JSON list of {instance, weights, cost} to compare with",
    )
    arguments = parser.parse_args()
    if min(arguments.seeds, arguments.at_once) < 1:
        parser.error("--seeds and --at-once must be 1 or more")
    warm_up()
    try:
        for number, row in enumerate(STUDIES[arguments.study](arguments)):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if not number:
                print("|", " | ".join("---" for _cell in row), "|")
    except (BadInput, OSError) as error:
        parser.error(str(error))


main()
