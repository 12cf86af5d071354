"""The solving process. It gets the tables and a task from its parent, and sends back news."""

import os
import sys
import traceback

from solvers.mip.highs import carry_out
from solvers.mip.parts import improve_in_parts
from solvers.mip.task import News
from solvers.processes.child import ParentLink


def main(parent: int) -> None:
    link = ParentLink(parent, printing_to=os.open(os.devnull, os.O_WRONLY))
    try:
        tables, task = link.receive_task()
        work = improve_in_parts if task.in_parts else carry_out
        work(tables, task, link.send)
        link.send(News(finished=True))
    except Exception:
        link.send(News(finished=True, error=traceback.format_exc()))


if __name__ == "__main__":
    main(int(sys.argv[1]))
    os._exit(0)  # An orderly exit could find standard input locked by the link's thread.
