"""The solving process. It reads the tables and a task from standard input, and writes news to standard output."""

import os
import pickle
import sys
import threading
import time
import traceback

from solvers.mip.highs import carry_out
from solvers.mip.task import News


def main(parent: int) -> None:
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
    # Whatever a library prints must not end up among the news.
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def tell(news: News) -> None:
        try:
            pickle.dump(news, channel)
            channel.flush()
        except BrokenPipeError:
            os._exit(0)

    try:
        tables, task = pickle.load(sys.stdin.buffer)
        carry_out(tables, task, tell)
        tell(News(finished=True))
    except (EOFError, pickle.UnpicklingError):
        return
    except Exception:
        tell(News(finished=True, error=traceback.format_exc()))


def _die_with(parent: int) -> None:
    """A parent that is killed cannot say goodbye, but its orphan gets a new one."""
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]))
