import threading
from concurrent.futures import ThreadPoolExecutor

import requests

from tests.site import free_port, wait_for

CLIENTS, CONTESTED = 20, 5


def test_twenty_clients_on_two_web_processes_neither_double_book_nor_lose_a_change(api):
    site, second_port = api.site.serve("--no-worker"), free_port()
    site.start("serve", "--no-worker", "--port", str(second_port))
    wait_for(lambda: site.log.count("PAAS is running") == 2, lambda: site.log)
    rooms = [api.call("POST", "rooms/", {"code": f"New {n}", "capacity": 50})["id"] for n in range(CONTESTED)]
    sunday = [{"day": "sun", "start": "10:00", "end": "11:00"}]
    meetings = [
        api.call("POST", "classes/", {"code": f"RIVAL{n}", "enrolled": 9, "meetings": sunday})["meetings"][0]["id"]
        for n in range(CLIENTS)
    ]
    seen = api.get("allocations/1/")["version"]
    together = threading.Barrier(CLIENTS)

    def take_a_room(client):
        """Try each room, looking again after every stale answer. Returns the room that was granted."""
        address = f"http://127.0.0.1:{(site.port, second_port)[client % 2]}/api/v1/terms/1/allocations/1/moves/"
        version, untried = seen, rooms[client % CONTESTED :] + rooms[: client % CONTESTED]
        together.wait()
        while untried:
            move = {"meeting": meetings[client], "room": untried[0], "pin": client % 3 == 0}
            response = requests.post(
                address, json={"version": version, "moves": [move]}, headers=api.headers, timeout=90
            )
            if response.ok:
                return untried[0]
            assert response.status_code == 409, response.text
            if response.json()["code"] == "stale":
                version = api.all("allocations/")[0]["version"]
            else:
                assert "is taken by RIVAL" in response.json()["message"]
                untried.pop(0)
        return None

    with ThreadPoolExecutor(CLIENTS) as pool:
        granted = dict(zip(meetings, pool.map(take_a_room, range(CLIENTS)), strict=True))

    assert sorted(filter(None, granted.values())) == rooms
    assert {one["id"]: one["room"] for one in api.get("allocations/1/meetings/?day=sun")["results"]} == granted
    allocation = api.get("allocations/1/")
    assert (allocation["version"], allocation["standing"]["broken"]) == (seen + CONTESTED, 0)
    assert len(api.all("allocations/1/changes/")) == CONTESTED
