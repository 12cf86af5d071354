import uuid

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import allocation.models.limits
import allocation.models.terms


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="WelcomeLink",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=64, unique=True)),
            ],
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="api_tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("last_used_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="ExternalIdentity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="identities",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("issuer", models.CharField(max_length=500)),
                ("subject", models.CharField(max_length=255)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("issuer", "subject"), name="identity_once")],
            },
        ),
        migrations.CreateModel(
            name="Term",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "starts_on",
                    models.DateField(
                        blank=True,
                        help_text="Week 1 is the week of this day.",
                        null=True,
                        validators=[allocation.models.terms.validate_year],
                        verbose_name="first day",
                    ),
                ),
                (
                    "ends_on",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[allocation.models.terms.validate_year],
                        verbose_name="last day",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        default=allocation.models.terms.site_time_zone,
                        max_length=64,
                        validators=[allocation.models.terms.validate_time_zone],
                        verbose_name="time zone",
                    ),
                ),
                ("days", models.JSONField(default=allocation.models.terms.paper_days, verbose_name="days")),
                ("slots", models.JSONField(default=allocation.models.terms.paper_slots, verbose_name="slots")),
                ("is_public", models.BooleanField(default=False)),
                (
                    "public_key",
                    models.CharField(
                        default=allocation.models.terms.new_public_key, editable=False, max_length=32, unique=True
                    ),
                ),
                ("uid", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("revision", models.UUIDField(default=uuid.uuid4, editable=False)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
            ],
            options={
                "verbose_name": "term",
                "ordering": ["-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("ends_on__gte", models.F("starts_on"))),
                        name="term_ends_after_start",
                        violation_error_message="The last day cannot come before the first.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=300, unique=True)),
                ("heard_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL, verbose_name="user"
                    ),
                ),
                (
                    "role",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "Viewer"), (2, "Scheduler"), (3, "Administrator")], verbose_name="role"
                    ),
                ),
            ],
            options={
                "verbose_name": "member",
                "ordering": ["id"],
                "constraints": [models.UniqueConstraint(fields=("term", "user"), name="one_role_per_term")],
            },
        ),
        migrations.CreateModel(
            name="DataChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "action",
                    models.CharField(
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
                            ("published", "Published"),
                            ("opened", "Opened to the public"),
                            ("closed", "Closed to the public"),
                        ],
                        max_length=20,
                    ),
                ),
                ("kind", models.CharField(blank=True, max_length=40)),
                ("subject", models.CharField(max_length=500)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Building",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
            ],
            options={
                "verbose_name": "building",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("term", "name"),
                        name="building_name_once",
                        violation_error_message="This name is already in use in this term.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Resource",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
            ],
            options={
                "verbose_name": "resource",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("term", "name"),
                        name="resource_name_once",
                        violation_error_message="This name is already in use in this term.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Profile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
            ],
            options={
                "verbose_name": "profile",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("term", "name"),
                        name="profile_name_once",
                        violation_error_message="This name is already in use in this term.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Instructor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
            ],
            options={
                "verbose_name": "instructor",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("term", "name"),
                        name="instructor_name_once",
                        violation_error_message="This name is already in use in this term.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="WeightSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "empty_seats",
                    models.FloatField(
                        default=1,
                        help_text="For each 1% of a room that a meeting leaves empty.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="empty seats",
                    ),
                ),
                (
                    "room_changes",
                    models.FloatField(
                        default=5000,
                        help_text="For each extra room that a class uses in the week.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="room changes",
                    ),
                ),
                (
                    "distance",
                    models.FloatField(
                        default=5,
                        help_text="For each unit of distance between the rooms that a profile uses.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="walking distance",
                    ),
                ),
                (
                    "keep_empty",
                    models.FloatField(
                        default=2000,
                        help_text="For each meeting in a room that should stay empty.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="keep-empty rooms",
                    ),
                ),
                (
                    "preference",
                    models.FloatField(
                        default=500,
                        help_text="For each penalty point of a room that a profile would rather avoid.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="room preferences",
                    ),
                ),
                (
                    "crowding",
                    models.FloatField(
                        default=0,
                        help_text="For each meeting above the comfort margin. 0 switches the margin off.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="crowded meetings",
                    ),
                ),
                (
                    "comfort_percent",
                    models.PositiveSmallIntegerField(
                        default=85,
                        help_text="A meeting is crowded when it fills more of its room than this. Enrolments tend to grow.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="comfort margin (%)",
                    ),
                ),
            ],
            options={
                "verbose_name": "weight set",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("term", "name"),
                        name="weightset_name_once",
                        violation_error_message="This name is already in use in this term.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Allocation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "empty_seats",
                    models.FloatField(
                        default=1,
                        help_text="For each 1% of a room that a meeting leaves empty.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="empty seats",
                    ),
                ),
                (
                    "room_changes",
                    models.FloatField(
                        default=5000,
                        help_text="For each extra room that a class uses in the week.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="room changes",
                    ),
                ),
                (
                    "distance",
                    models.FloatField(
                        default=5,
                        help_text="For each unit of distance between the rooms that a profile uses.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="walking distance",
                    ),
                ),
                (
                    "keep_empty",
                    models.FloatField(
                        default=2000,
                        help_text="For each meeting in a room that should stay empty.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="keep-empty rooms",
                    ),
                ),
                (
                    "preference",
                    models.FloatField(
                        default=500,
                        help_text="For each penalty point of a room that a profile would rather avoid.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="room preferences",
                    ),
                ),
                (
                    "crowding",
                    models.FloatField(
                        default=0,
                        help_text="For each meeting above the comfort margin. 0 switches the margin off.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="crowded meetings",
                    ),
                ),
                (
                    "comfort_percent",
                    models.PositiveSmallIntegerField(
                        default=85,
                        help_text="A meeting is crowded when it fills more of its room than this. Enrolments tend to grow.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="comfort margin (%)",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "origin",
                    models.CharField(
                        choices=[("solved", "Solved"), ("imported", "Imported"), ("copied", "Duplicated")],
                        default="solved",
                        max_length=20,
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True)),
            ],
            options={
                "verbose_name": "allocation",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("mapping", models.TextField(default="{}")),
            ],
        ),
        migrations.CreateModel(
            name="SavedMapping",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("mapping", models.TextField()),
            ],
            options={
                "verbose_name": "saved mapping",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("term", "name"),
                        name="savedmapping_name_once",
                        violation_error_message="This name is already in use in this term.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ImportMemory",
            fields=[
                (
                    "term",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="allocation.term",
                    ),
                ),
                ("said", models.BinaryField()),
                ("mapping", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="BuildingDistance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="allocation.building",
                        verbose_name="from",
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="allocation.building",
                        verbose_name="to",
                    ),
                ),
                (
                    "distance",
                    models.FloatField(validators=[allocation.models.limits.validate_amount], verbose_name="distance"),
                ),
            ],
            options={
                "verbose_name": "distance between buildings",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("first", "second"), name="building_pair_once"),
                    models.CheckConstraint(
                        condition=models.Q(("distance__gte", 0), ("first__lte", models.F("second"))),
                        name="building_pair_ordered",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Room",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "code",
                    models.CharField(help_text="As it is written on the door.", max_length=200, verbose_name="room"),
                ),
                (
                    "building",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        to="allocation.building",
                        verbose_name="building",
                    ),
                ),
                (
                    "capacity",
                    models.PositiveIntegerField(
                        validators=[django.core.validators.MaxValueValidator(1000000)], verbose_name="seats"
                    ),
                ),
                (
                    "keep_empty",
                    models.BooleanField(
                        default=False, help_text="Use this room only when it helps enough.", verbose_name="keep empty"
                    ),
                ),
                (
                    "resources",
                    models.ManyToManyField(
                        blank=True, related_name="rooms", to="allocation.resource", verbose_name="resources"
                    ),
                ),
                (
                    "reserved_for",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Take only meetings that need one of these.",
                        related_name="reserved_rooms",
                        to="allocation.resource",
                        verbose_name="reserved for",
                    ),
                ),
                (
                    "parts",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Only for a room made by opening others into one. Booking it books them all.",
                        related_name="part_of",
                        to="allocation.room",
                        verbose_name="combines",
                    ),
                ),
            ],
            options={
                "verbose_name": "room",
                "ordering": ["code"],
                "constraints": [models.UniqueConstraint(fields=("term", "code"), name="room_code_once")],
            },
        ),
        migrations.CreateModel(
            name="CourseClass",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "code",
                    models.CharField(
                        help_text="Course and section, such as MAT101-2.", max_length=200, verbose_name="code"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=500, verbose_name="name")),
                (
                    "enrolled",
                    models.PositiveIntegerField(
                        help_text="A class with none needs no room.",
                        validators=[django.core.validators.MaxValueValidator(1000000)],
                        verbose_name="students",
                    ),
                ),
                (
                    "joined_to",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="joined",
                        to="allocation.courseclass",
                    ),
                ),
                (
                    "profiles",
                    models.ManyToManyField(
                        blank=True, related_name="classes", to="allocation.profile", verbose_name="profiles"
                    ),
                ),
                (
                    "instructors",
                    models.ManyToManyField(
                        blank=True, related_name="classes", to="allocation.instructor", verbose_name="instructors"
                    ),
                ),
            ],
            options={
                "verbose_name": "class",
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(fields=("term", "code"), name="class_code_once"),
                    models.CheckConstraint(
                        condition=models.Q(("joined_to", models.F("id")), _negated=True), name="not_joined_to_itself"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "allocation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="changes", to="allocation.allocation"
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[("edit", "Edit"), ("undo", "Undo"), ("redo", "Redo")], default="edit", max_length=10
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("done", "Done"), ("undone", "Undone"), ("final", "Final")],
                        default="done",
                        max_length=10,
                    ),
                ),
                ("steps", models.JSONField()),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Publication",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                ("number", models.PositiveIntegerField()),
                (
                    "allocation",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="publications",
                        to="allocation.allocation",
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("note", models.CharField(blank=True, max_length=500, verbose_name="note")),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("snapshot", models.BinaryField()),
                ("assignment", models.JSONField()),
            ],
            options={
                "verbose_name": "published version",
                "ordering": ["-number"],
                "constraints": [models.UniqueConstraint(fields=("term", "number"), name="version_number_once")],
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "empty_seats",
                    models.FloatField(
                        default=1,
                        help_text="For each 1% of a room that a meeting leaves empty.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="empty seats",
                    ),
                ),
                (
                    "room_changes",
                    models.FloatField(
                        default=5000,
                        help_text="For each extra room that a class uses in the week.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="room changes",
                    ),
                ),
                (
                    "distance",
                    models.FloatField(
                        default=5,
                        help_text="For each unit of distance between the rooms that a profile uses.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="walking distance",
                    ),
                ),
                (
                    "keep_empty",
                    models.FloatField(
                        default=2000,
                        help_text="For each meeting in a room that should stay empty.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="keep-empty rooms",
                    ),
                ),
                (
                    "preference",
                    models.FloatField(
                        default=500,
                        help_text="For each penalty point of a room that a profile would rather avoid.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="room preferences",
                    ),
                ),
                (
                    "crowding",
                    models.FloatField(
                        default=0,
                        help_text="For each meeting above the comfort margin. 0 switches the margin off.",
                        validators=[allocation.models.limits.validate_amount],
                        verbose_name="crowded meetings",
                    ),
                ),
                (
                    "comfort_percent",
                    models.PositiveSmallIntegerField(
                        default=85,
                        help_text="A meeting is crowded when it fills more of its room than this. Enrolments tend to grow.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="comfort margin (%)",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("request_key", models.UUIDField(default=uuid.uuid4)),
                (
                    "method",
                    models.CharField(
                        choices=[("auto", "Automatic"), ("mip", "Integer model"), ("cga", "Compact genetic algorithm")],
                        default="auto",
                        max_length=10,
                        verbose_name="method",
                    ),
                ),
                ("time_limit", models.FloatField(verbose_name="time limit")),
                ("seed", models.PositiveIntegerField(default=0, verbose_name="seed")),
                ("cga_options", models.JSONField(default=dict)),
                ("snapshot", models.BinaryField()),
                (
                    "based_on",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="allocation.allocation",
                    ),
                ),
                ("start", models.JSONField(null=True)),
                ("keep_close", models.BooleanField(default=False)),
                ("movable", models.JSONField(null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("running", "Running"),
                            ("done", "Finished"),
                            ("stopped", "Stopped"),
                            ("failed", "Failed"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("stop_requested", models.BooleanField(default=False)),
                ("claim", models.UUIDField(null=True)),
                ("losses", models.PositiveSmallIntegerField(default=0)),
                ("heard_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                ("phase", models.CharField(blank=True, max_length=20)),
                ("seconds", models.FloatField(default=0)),
                ("cost", models.FloatField(null=True)),
                ("unplaced", models.PositiveIntegerField(null=True)),
                ("bound", models.FloatField(null=True)),
                ("moved", models.PositiveIntegerField(null=True)),
                ("best", models.JSONField(null=True)),
                ("trace", models.JSONField(default=list)),
                ("status", models.CharField(blank=True, max_length=10)),
                (
                    "failure",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("worker_lost", "The worker went silent each time it ran this job."),
                            (
                                "out_of_memory",
                                "The solver ran out of memory. Try the automatic method, or solve a part.",
                            ),
                            ("crashed", "The solver process ended unexpectedly."),
                            ("error", "The solver met an error."),
                        ],
                        max_length=20,
                    ),
                ),
                ("failure_detail", models.TextField(blank=True)),
                (
                    "allocation",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="job",
                        to="allocation.allocation",
                    ),
                ),
            ],
            options={
                "verbose_name": "job",
                "ordering": ["-id"],
                "constraints": [models.UniqueConstraint(fields=("term", "request_key"), name="one_job_per_request")],
            },
        ),
        migrations.CreateModel(
            name="UploadedFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="files", to="allocation.upload"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("content", models.BinaryField()),
            ],
            options={
                "ordering": ["name"],
                "constraints": [models.UniqueConstraint(fields=("upload", "name"), name="file_name_once")],
            },
        ),
        migrations.CreateModel(
            name="Closure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.PositiveSmallIntegerField(verbose_name="day")),
                ("start", models.PositiveSmallIntegerField(verbose_name="start")),
                ("end", models.PositiveSmallIntegerField(verbose_name="end")),
                ("weeks", models.JSONField(blank=True, null=True, verbose_name="weeks")),
                (
                    "room",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="closures", to="allocation.room"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("day__lte", 6), ("end__lte", 1440), ("start__lt", models.F("end"))),
                        name="closure_within_a_day",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="RoomDistance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("term", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="allocation.term")),
                (
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="allocation.room",
                        verbose_name="from",
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="allocation.room",
                        verbose_name="to",
                    ),
                ),
                (
                    "distance",
                    models.FloatField(validators=[allocation.models.limits.validate_amount], verbose_name="distance"),
                ),
            ],
            options={
                "verbose_name": "distance between rooms",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("first", "second"), name="room_pair_once"),
                    models.CheckConstraint(
                        condition=models.Q(("distance__gte", 0), ("first__lt", models.F("second"))),
                        name="room_pair_ordered",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="RoomPreference",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "profile",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="preferences", to="allocation.profile"
                    ),
                ),
                (
                    "room",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="preferences",
                        to="allocation.room",
                        verbose_name="room",
                    ),
                ),
                (
                    "penalty",
                    models.FloatField(validators=[allocation.models.limits.validate_amount], verbose_name="penalty"),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("profile", "room"), name="one_penalty_per_room"),
                    models.CheckConstraint(condition=models.Q(("penalty__gte", 0)), name="penalty_not_negative"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Meeting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.PositiveSmallIntegerField(verbose_name="day")),
                ("start", models.PositiveSmallIntegerField(verbose_name="start")),
                ("end", models.PositiveSmallIntegerField(verbose_name="end")),
                ("weeks", models.JSONField(blank=True, null=True, verbose_name="weeks")),
                (
                    "course_class",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="meetings",
                        to="allocation.courseclass",
                    ),
                ),
                ("position", models.PositiveIntegerField(default=0)),
                (
                    "pinned_room",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="pinned_meetings",
                        to="allocation.room",
                        verbose_name="pinned room",
                    ),
                ),
                ("exception", models.CharField(blank=True, max_length=500, verbose_name="exception")),
                (
                    "needs",
                    models.ManyToManyField(
                        blank=True, related_name="meetings", to="allocation.resource", verbose_name="needs"
                    ),
                ),
                (
                    "forbidden_rooms",
                    models.ManyToManyField(
                        blank=True,
                        related_name="forbidden_meetings",
                        to="allocation.room",
                        verbose_name="forbidden rooms",
                    ),
                ),
            ],
            options={
                "verbose_name": "meeting",
                "ordering": ["position", "id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("day__lte", 6), ("end__lte", 1440), ("start__lt", models.F("end"))),
                        name="meeting_within_a_day",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("exception", ""), ("pinned_room__isnull", False), _connector="OR"),
                        name="exception_is_pinned",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Placement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "allocation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="placements",
                        to="allocation.allocation",
                    ),
                ),
                (
                    "meeting",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="placements", to="allocation.meeting"
                    ),
                ),
                (
                    "room",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="placements",
                        to="allocation.room",
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("allocation", "meeting"), name="one_room_per_meeting")],
            },
        ),
    ]
