import os
import signal

import pytest

from solvers.processes.parent import ChildProcess, Ended

PATIENCE = 30
ECHO = """
import os, sys, time
from solvers.processes.child import ParentLink

link = ParentLink(int(sys.argv[1]), printing_to=2)
task = link.receive_task()
os.write(1, b"noise")
link.send(task)
while not link.should_stop():
    time.sleep(0.01)
link.send("stopped")
os._exit(0)
"""


def echo(task, parent=None):
    return ChildProcess(["-c", ECHO, str(parent or os.getpid())], task)


@pytest.mark.parametrize("size", [1, 5_000_000])
def test_the_task_and_an_early_stop_both_arrive_and_printing_spoils_no_message(size):
    with echo(bytes(size)) as child:
        child.ask_to_stop()
        assert child.receive(PATIENCE) == bytes(size)
        assert child.receive(PATIENCE) == "stopped"
        assert isinstance(child.receive(PATIENCE), Ended)
        assert child.exit_code() == 0


def test_a_child_works_on_until_it_is_left():
    with echo("task") as child:
        assert child.receive(PATIENCE) == "task"
        assert child.receive(0.2) is None
    assert child.exit_code() == -signal.SIGKILL


def test_a_child_with_another_parent_ends_though_its_pipe_is_open():
    with echo("task", parent=-1) as child:
        while (message := child.receive(PATIENCE)) == "task":
            pass
        assert isinstance(message, Ended)
        assert child.exit_code() == 1
