from solvers.auto.annealer import Schedule

SHAPE = Schedule()
REFINE = Schedule(hot=0.2, cool=0.04, first_weight=0)
PACK = Schedule(
    hot=0.08,
    cool=0.06,
    main=0.95,
    cold=0.04,
    least=3,
    rise=0.004,
    quick=10,
    end=0.95,
    clashing=0.02,
    clashing_late=0.003,
    links=8,
    periods=(1, 8, 64, 32, 64, 1, 4),
)
SOLIDIFY = Schedule(
    first_weight=0, hot=1, cool=0.06, cold=0.01, rise=0.004, quick=10, clashing=0.003, periods=(1, 8, 4, 1, 8, 1, 4)
)
