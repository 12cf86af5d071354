from typing import Any

from django.db import migrations, models

from allocation.formats import sunday_weeks


def keep_dates(apps: Any, schema_editor: Any) -> None:
    def rows(model: str) -> Any:
        return apps.get_model("allocation", model)._base_manager.using(schema_editor.connection.alias)

    def rewrite(found: Any, column: str, upgraded: Any) -> None:
        # One at a time, as a snapshot can be large.
        for key in list(found.values_list("pk", flat=True)):
            held = found.values_list(column, flat=True).get(pk=key)
            found.filter(pk=key).update(**{column: upgraded(bytes(held) if isinstance(held, memoryview) else held)})

    rows("Term").exclude(time_zone="UTC").update(time_zone_chosen=True)
    for term, first_day in list(rows("Term").values_list("pk", "starts_on")):
        if not sunday_weeks.starts_on_sunday(first_day):
            continue
        for model, path in (("Meeting", "course_class__term"), ("Closure", "room__term")):
            for key, day, weeks in list(rows(model).filter(**{path: term}).values_list("pk", "day", "weeks")):
                if weeks:
                    rows(model).filter(pk=key).update(weeks=sunday_weeks.renumbered(day, weeks))
        for model in ("Rule", "WaivedBreach"):
            rewrite(rows(model).filter(term=term), "definition", sunday_weeks.upgraded_rule)
        rewrite(rows("ImportMemory").filter(term=term), "said", sunday_weeks.upgraded_memory)
    for model in ("Publication", "Job"):
        rewrite(rows(model).all(), "snapshot", sunday_weeks.upgraded_snapshot)


class Migration(migrations.Migration):
    dependencies = [("allocation", "0010_calendar")]

    operations = [
        migrations.AddField("closure", "dates", models.JSONField(blank=True, null=True)),
        migrations.AddField("meeting", "dates", models.JSONField(blank=True, null=True)),
        migrations.AddField("term", "time_zone_chosen", models.BooleanField(default=False, editable=False)),
        migrations.RunPython(keep_dates),
    ]
