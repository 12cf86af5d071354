"""An empty database's tables, made in one step. Replaying every migration gives the same, ten times more slowly."""

from collections.abc import Sequence

from django.db.migrations.executor import MigrationExecutor


def create_tables(executor: MigrationExecutor, targets: Sequence[tuple[str, str]]) -> None:
    """As they stand after the target migrations, which are noted as applied. The executor is then out of date."""
    plan = executor.migration_plan(targets)
    state = executor.loader.project_state(list(targets))
    executor.recorder.ensure_schema()
    with executor.connection.schema_editor() as editor:
        for model in state.apps.get_models():
            editor.create_model(model)
        for migration, _backwards in plan:
            executor.record_migration(migration)  # type: ignore[call-arg, arg-type]  # The stubs are of Django 6.
