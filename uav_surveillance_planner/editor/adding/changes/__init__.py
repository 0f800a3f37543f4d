"""Works out what a drop of files, or a download of terrain, makes of the mission."""
