import json
import zlib
from typing import Any

from django.db import migrations, models


def fill_references(apps: Any, schema_editor: Any) -> None:
    """Until now only the imports remembered them. Of several for one class, the latest comes last."""
    alias = schema_editor.connection.alias
    classes = apps.get_model("allocation", "CourseClass").objects.using(alias)
    for memory in apps.get_model("allocation", "ImportMemory").objects.using(alias):
        references = json.loads(zlib.decompress(memory.said)).get("references", {})
        by_code = {code: reference for reference, code in references.items()}
        rows = [row for row in classes.filter(term_id=memory.term_id) if row.code in by_code]
        for row in rows:
            row.reference = by_code[row.code]
        classes.bulk_update(rows, ["reference"], batch_size=500)


class Migration(migrations.Migration):
    dependencies = [
        ("allocation", "0005_restore_points"),
    ]

    operations = [
        migrations.AddField(
            model_name="courseclass",
            name="reference",
            field=models.CharField(
                blank=True,
                default="",
                help_text="What the student system knows it by, such as a CRN.",
                max_length=200,
                verbose_name="class number",
            ),
        ),
        migrations.RunPython(fill_references, migrations.RunPython.noop),
    ]
