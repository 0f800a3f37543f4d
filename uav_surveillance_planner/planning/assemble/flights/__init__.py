"""From a tour of stops to a whole flight: its ends, its climbs and its laps."""
