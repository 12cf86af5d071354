import hashlib
from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def store_by_digest(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    files = apps.get_model("allocation", "KeptFile").objects.using(database)
    contents = apps.get_model("allocation", "FileContent").objects.using(database)
    for key in list(files.values_list("pk", flat=True)):
        kept = files.get(pk=key)
        digest = hashlib.sha256(kept.content).hexdigest()
        contents.get_or_create(term_id=kept.term_id, digest=digest, defaults={"data": kept.content})
        files.filter(pk=key).update(digest=digest)
    # PostgreSQL alters no table while checks of its rows are pending.
    schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("allocation", "0008_waived_breaches"),
    ]

    operations = [
        migrations.CreateModel(
            name="FileContent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=64)),
                ("data", models.BinaryField()),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
            ],
            options={"constraints": [models.UniqueConstraint(fields=("term", "digest"), name="file_content_once")]},
        ),
        migrations.AlterModelOptions(name="keptfile", options={"ordering": ["is_partial", "-id"]}),
        migrations.RemoveConstraint(model_name="keptfile", name="kept_file_name_once"),
        migrations.AddField(model_name="keptfile", name="digest", field=models.CharField(default="", max_length=64)),
        migrations.AddField(model_name="keptfile", name="class_count", field=models.PositiveIntegerField(default=0)),
        migrations.AddField(model_name="keptfile", name="is_partial", field=models.BooleanField(default=False)),
        migrations.AddField(model_name="restorepoint", name="files", field=models.JSONField(default=list)),
        migrations.RunPython(store_by_digest),
        migrations.RemoveField(model_name="keptfile", name="content"),
    ]
