"""What a learnt rule can be about. These words are stored, as the first part of `OfficeRule.learnt`."""

from enum import StrEnum


class Topic(StrEnum):
    SPARE_SEATS = "spare-seats"
    NEVER_FULLER = "never-fuller"
    LARGE_ROOMS = "large-rooms"
    IDLE_ROOMS = "idle-rooms"
    BACK_TO_BACK = "back-to-back"
    KIND = "kind"
    KIND_AVOIDS = "kind-avoids"
    KIND_KEPT = "kind-kept"
    HOME = "home"
    BUILDINGS = "buildings"
    FAVOURITE_ROOMS = "favourite-rooms"
    USUAL_ROOMS = "usual-rooms"
    OWN_ROOMS = "own-rooms"
    DEPARTMENT_KIND = "department-kind"
    COURSE_KIND = "course-kind"
    INSTRUCTOR_KIND = "instructor-kind"
    # Of each pair, the first is the favourite and the second the wider circle.
    COURSE_ROOM = "course-room"
    COURSE_ROOMS = "course-rooms"
    COURSE_BUILDING = "course-building"
    COURSE_BUILDINGS = "course-buildings"
    INSTRUCTOR_ROOM = "instructor-room"
    INSTRUCTOR_ROOMS = "instructor-rooms"
    INSTRUCTOR_BUILDING = "instructor-building"
    INSTRUCTOR_BUILDINGS = "instructor-buildings"

    def of(self, *subject: str) -> str:
        return f"{self}:{'/'.join(subject)}"


OF_A_DEPARTMENT = (
    Topic.HOME,
    Topic.BUILDINGS,
    Topic.FAVOURITE_ROOMS,
    Topic.USUAL_ROOMS,
    Topic.OWN_ROOMS,
    Topic.DEPARTMENT_KIND,
)

WIDER: dict[str, str] = {
    Topic.HOME: Topic.BUILDINGS,
    Topic.FAVOURITE_ROOMS: Topic.USUAL_ROOMS,
    Topic.COURSE_ROOM: Topic.COURSE_ROOMS,
    Topic.COURSE_BUILDING: Topic.COURSE_BUILDINGS,
    Topic.INSTRUCTOR_ROOM: Topic.INSTRUCTOR_ROOMS,
    Topic.INSTRUCTOR_BUILDING: Topic.INSTRUCTOR_BUILDINGS,
}
"""For each favourite, the wider circle that holds it too."""

FOR_ANYONE = Topic.BACK_TO_BACK.of("anyone")
"""The mild wish for all instructors that goes with those for a list of them."""
