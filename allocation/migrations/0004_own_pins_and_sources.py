from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def fill(apps: Any, schema_editor: Any) -> None:
    """A duplicate starts with no pins of its own, so it reads as before. A job under way learns where it began."""
    allocations, jobs, changes = (
        apps.get_model("allocation", name).objects.using(schema_editor.connection.alias)
        for name in ("Allocation", "Job", "Change")
    )
    allocations.filter(origin="copied").update(has_own_pins=True)
    for job in jobs.filter(state__in=("queued", "running"), based_on__isnull=False):
        last = changes.filter(allocation=job.based_on_id, at__lte=job.created_at).order_by("id").last()
        jobs.filter(pk=job.pk).update(source_change=last.pk if last else 0, has_own_pins=job.based_on.has_own_pins)


class Migration(migrations.Migration):
    dependencies = [
        ("allocation", "0003_allocation_wishes_digest"),
    ]

    operations = [
        migrations.AddField(
            model_name="allocation",
            name="has_own_pins",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="allocation",
            name="source",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="allocation.allocation",
            ),
        ),
        migrations.AddField(
            model_name="allocation",
            name="source_change",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="job",
            name="has_own_pins",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="job",
            name="source_change",
            field=models.PositiveBigIntegerField(default=0),
        ),
        migrations.AlterField(
            model_name="change",
            name="kind",
            field=models.CharField(
                choices=[("edit", "Edit"), ("undo", "Undo"), ("redo", "Redo"), ("carried", "Carried over")],
                default="edit",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="datachange",
            name="action",
            field=models.CharField(
                choices=[
                    ("added", "Added"),
                    ("edited", "Edited"),
                    ("deleted", "Deleted"),
                    ("imported", "Imported"),
                    ("joined", "Joined"),
                    ("separated", "Separated"),
                    ("pinned", "Set a pin"),
                    ("unpinned", "Removed a pin"),
                    ("outgrown", "Withdrew an exception, as the shortfall grew"),
                    ("ended", "Ended an exception"),
                    ("published", "Published"),
                    ("opened", "Opened to the public"),
                    ("closed", "Closed to the public"),
                ],
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="OwnPin",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("exception", models.CharField(blank=True, max_length=500)),
                (
                    "allocation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="own_pins", to="allocation.allocation"
                    ),
                ),
                (
                    "meeting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="own_pins", to="allocation.meeting"
                    ),
                ),
                (
                    "room",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="own_pins",
                        to="allocation.room",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("allocation", "meeting"), name="one_own_pin_per_meeting")
                ],
            },
        ),
        migrations.RunPython(fill, migrations.RunPython.noop),
    ]
