from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("allocation", "0011_dates")]

    operations = [
        migrations.AddField("publication", "holds_from", models.DateField(blank=True, null=True)),
        migrations.AddField("bookedroom", "moved_from", models.TextField(blank=True, default="")),
        migrations.AddField("bookedroom", "moved_at", models.DateTimeField(blank=True, null=True)),
    ]
