import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("allocation", "0006_class_reference"),
    ]

    operations = [
        migrations.CreateModel(
            name="KeptFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("content", models.BinaryField()),
                ("mapping", models.TextField()),
                ("has_classes", models.BooleanField()),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
            ],
            options={
                "ordering": ["-id"],
                "constraints": [models.UniqueConstraint(fields=("term", "name"), name="kept_file_name_once")],
            },
        ),
    ]
