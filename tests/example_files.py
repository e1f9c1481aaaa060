"""The built-in Ahmed Maher example as a planner's four files, with the paper's triangles."""

import csv

from app.examples.ahmed_maher import ahmed_maher


def ahmed_maher_files(folder):
    """Writes them, and gives each table's path."""
    project = ahmed_maher()
    clinics, rooms = ([part.name for part in parts] for parts in (project.clinics, project.rooms))
    trips = project.flows[0].trips
    tables = {
        "clinics": [["clinic", "current room"], *([c.name, *c.current_rooms] for c in project.clinics)],
        "flows": [
            ["", *clinics],
            *([a, *(round(2 * trips[a].get(b, 0)) for b in clinics[:row])] for row, a in enumerate(clinics)),
        ],
        "distances": [
            ["", *rooms],
            *([a, *(project.distances.get(a, {}).get(b, "") for b in rooms)] for a in rooms),
        ],
        "rules": [
            ["clinic", "rule", "other", "value"],
            *([rule.clinic, rule.kind, rule.other, rule.metres] for rule in project.rules),
        ],
    }
    paths = {name: folder / f"{name}.csv" for name in tables}
    for name, rows in tables.items():
        with paths[name].open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return paths
