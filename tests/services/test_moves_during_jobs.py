def test_a_move_made_while_a_worker_solves_is_in_the_result_and_a_later_one_can_be_carried(local):
    api = local
    api.site.serve()
    base = api.ended(api.start_job())["allocation"]
    home = f"allocations/{base}/"

    def take_out(meeting):
        moves = [{"meeting": meeting["id"], "room": None}]
        api.call("POST", f"{home}moves/", {"version": api.get(home)["version"], "moves": moves})

    during, after = [one for one in api.all(f"{home}meetings/") if one["room"] and not one["pinned_room_code"]][:2]
    key = api.start_job(based_on=base, method="cga", time_limit=3600, cga={"population": 10**7})
    api.job_when(key, lambda job: job["cost"] is not None)
    take_out(during)
    job = api.stop(key)
    result = f"allocations/{job['allocation']}/"
    assert (len(job["carried"]), job["lacks"], api.get(result)["standing"]["unplaced"]) == (1, [], 1)

    take_out(after)
    (gap,) = api.get(f"jobs/{key}/")["lacks"]
    assert [one["meeting"] for one in gap["missing"]] == [after["id"]]
    assert api.get(result)["lacks"] == api.get(home)["not_passed_on"] == [gap]
    api.call("POST", f"{result}carry/", {"source": base, "version": api.get(result)["version"]})
    assert {one["meeting"] for one in api.all(f"{result}unplaced/")} == {during["id"], after["id"]}
