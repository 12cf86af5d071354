from allocation.models.accounts import ApiToken, ExternalIdentity, WelcomeLink
from allocation.models.allocations import Allocation, Change, OwnPin, Placement, Publication, WeightSet
from allocation.models.calendar import BookedRoom, Booking, DatedChange, DatedClosure, FeedAddress
from allocation.models.classes import CourseClass, Instructor, Meeting, Profile, RoomPreference
from allocation.models.errands import Errand
from allocation.models.imports import FileContent, ImportMemory, KeptFile, SavedMapping, Upload, UploadedFile
from allocation.models.jobs import Job, Worker
from allocation.models.restore_points import RestorePoint
from allocation.models.rooms import Building, BuildingDistance, Closure, PackedDistances, Resource, Room, RoomDistance
from allocation.models.rules import Rule, WaivedBreach
from allocation.models.terms import DataChange, Membership, Role, Term, TermItem

__all__ = [
    "Allocation",
    "ApiToken",
    "BookedRoom",
    "Booking",
    "Building",
    "BuildingDistance",
    "Change",
    "Closure",
    "CourseClass",
    "DataChange",
    "DatedChange",
    "DatedClosure",
    "Errand",
    "ExternalIdentity",
    "FeedAddress",
    "FileContent",
    "ImportMemory",
    "Instructor",
    "Job",
    "KeptFile",
    "Meeting",
    "Membership",
    "OwnPin",
    "PackedDistances",
    "Placement",
    "Profile",
    "Publication",
    "Resource",
    "RestorePoint",
    "Role",
    "Room",
    "RoomDistance",
    "RoomPreference",
    "Rule",
    "SavedMapping",
    "Term",
    "TermItem",
    "Upload",
    "UploadedFile",
    "WaivedBreach",
    "WeightSet",
    "WelcomeLink",
    "Worker",
]
