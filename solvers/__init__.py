"""Room allocation: the problem, its rules and cost, and the methods that solve it. No Django, no I/O."""

from paas_compat import finder

finder.install(__name__)
