"""The tests that `make test-lengthy` runs and `make test` does not, so that the checks stay under twenty minutes.

Each repeats a quicker test on a larger file, more often, on the other database or for one more table.
"""

PATTERNS = (
    "test_importing.py::test_iscte",
    "test_icmc_with_a_merge_of_profiles_and_the_same_file_again",
    "test_importing_the_result_into_its_term_gives_the_same_allocation[iscte",
    "test_real_files_again_change_nothing[iscte",
    "test_schemathesis_finds_no_server_error_and_no_departure_from_the_schema[local]",
    "delivered_twice_finish_once_on_two_workers[local",
    "delivered_twice_finish_once_on_two_workers[university-20]",
    "test_a_backup_from_older_migrations_is_migrated_forward",
    "test_a_killed_workers_job_resumes_a_few_times_and_then_fails_keeping_its_best[university]",
    "test_a_solver_that_crashes_or_is_killed_for_memory_loses_nothing[university]",
    "test_a_job_finishes_on_its_snapshot_while_data_is_edited_and_deleted[local]",
    "test_an_outage_longer_than_the_silence_loses_no_run",
    "test_each_route_lets_in_exactly_those_it_should[ADMINISTRATOR]",
    "test_each_route_lets_in_exactly_those_it_should[CREATOR]",
    "test_rules_are_in_a_backup",
    "test_restore_points_and_deleted_terms_are_in_a_backup_and_keep_their_keys",
)


def is_lengthy(item):
    return any(pattern in item.nodeid for pattern in PATTERNS)
