"""The pages that a crew prints: a sheet for each flight, and the timetable of several."""
