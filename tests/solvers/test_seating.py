import random
from itertools import combinations

import numpy as np

from solvers.seating import seatings


def random_rooms(rng):
    count = rng.randint(1, 8)
    floors = [{str(room)} for room in range(count)]
    floors += [set(map(str, rng.sample(range(count), 2))) for _ in range(rng.randint(0, 3) if count > 1 else 0)]
    seats = [rng.choice([0, 10, 20, 25, 40, 60]) for _ in floors]
    upper = np.triu([[rng.randint(0, rng.choice([1, 9])) for _ in floors] for _ in floors], 1)
    return seats, floors, (upper + upper.T).astype(float)


def by_brute_force(people, seats, floors, distances):
    best = []
    for count in range(1, len(seats) + 1):
        options = []
        for rooms in combinations([room for room, own in enumerate(seats) if own], count):
            pairs, total = list(combinations(rooms, 2)), sum(seats[room] for room in rooms)
            if total >= people and not any(floors[first] & floors[second] for first, second in pairs):
                apart = [distances[pair] for pair in pairs]
                options.append((count, max(apart, default=0), sum(apart), total))
        best += sorted(options)[:1]
    return [one for place, one in enumerate(best[:3]) if all(one[1] < fewer[1] for fewer in best[:place])]


def test_the_offers_are_those_of_brute_force():
    rng, with_several = random.Random(1), 0
    for _ in range(400):
        seats, floors, distances = random_rooms(rng)
        people = rng.randint(1, 160)
        found = seatings(people, seats, floors, distances, 50)
        assert [(len(one.rooms), one.farthest, one.walk, one.seats) for one in found] == by_brute_force(
            people, seats, floors, distances
        )
        assert not any(floors[a] & floors[b] for one in found for a, b in combinations(one.rooms, 2))
        with_several += len(found) > 1
    assert with_several > 5


def test_on_a_campus_the_one_building_that_will_do_is_found():
    rng = random.Random(2)
    buildings = np.arange(300) // 12
    seats = [60 if building == 17 else rng.choice([20, 30, 45, 61]) for building in buildings]
    apart = (buildings[:, None] != buildings).astype(float)
    [found] = seatings(700, seats, [[str(room)] for room in range(300)], apart, 50)
    assert found.rooms == tuple(range(204, 216))
