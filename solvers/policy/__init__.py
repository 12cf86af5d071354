"""The office's own rules: what they are, whom they choose, how they read, and learning them from a timetable."""
