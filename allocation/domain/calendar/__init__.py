"""Real days: holidays, closures, changes for some dates and bookings, laid over the weekly timetable."""
