from django.urls import path

from allocation.web.calendar import bookings, finding, requests

urlpatterns = [
    path("bookings/", bookings.booking_list, name="bookings"),
    path("bookings/find/", finding.find, name="bookings-find"),
    path("bookings/add/", bookings.booking_form, name="bookings-add"),
    path("bookings/<int:key>/", bookings.booking_page, name="booking"),
    path("bookings/<int:key>/edit/", bookings.booking_form, name="booking-edit"),
    path("bookings/<int:key>/cancel/", bookings.cancel, name="booking-cancel"),
    path("bookings/<int:key>/put-back/", bookings.put_back, name="booking-put-back"),
    path("bookings/<int:key>/approve/", requests.decide, {"approving": True}, "booking-approve"),
    path("bookings/<int:key>/decline/", requests.decide, {"approving": False}, "booking-decline"),
    path("requests/", requests.request_list, name="requests"),
]
