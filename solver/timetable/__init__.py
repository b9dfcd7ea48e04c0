"""What a timetable needs beyond its number of slots: few clashes, even loads, exams kept apart."""
