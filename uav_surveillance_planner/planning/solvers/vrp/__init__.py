"""The search over several routes: which aircraft or sortie images which targets, and which are left out."""
