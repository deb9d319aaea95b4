"""Prints by how many seconds, at most, the agenda's sun times differ from PyEphem's."""
import datetime
import json
import subprocess

import ephem

# The horizon, whether the sun's centre counts, and the way in which it crosses.
EVENTS = {
    "dawn": ("-6", True, ephem.Observer.next_rising),
    "sunrise": ("-0:34", False, ephem.Observer.next_rising),
    "sunset": ("-0:34", False, ephem.Observer.next_setting),
    "dusk": ("-6", True, ephem.Observer.next_setting),
}
PLACES = [(-60, -45, "Atlantic/South_Georgia"), (-45, 170, "Pacific/Auckland"),
          (-23, -46, "America/Sao_Paulo"), (2, -157, "Pacific/Kiritimati"),
          (23, 88, "Asia/Kolkata"), (40, 76, "Asia/Shanghai"), (51.48, -0.12, "Europe/London"),
          (60, 25, "Europe/Helsinki"), (60, -150, "America/Anchorage")]


def agenda(latitude, longitude, zone):
    with open("sun.ini", "w") as site:
        site.write(f"[site]\nlatitude = {latitude}\nlongitude = {longitude}\ntimezone = {zone}\n")
        for name in EVENTS:
            site.write(f"[rule {name}]\nwhen = {name}\ndo = go\n")
    lines = subprocess.check_output(
        "boardop -c sun.ini agenda --from 2027-01-01 --days 365 --json".split()).splitlines()
    assert len(lines) == 365 * len(EVENTS)
    return map(json.loads, lines)


def difference(latitude, longitude, row):
    time = datetime.datetime.fromisoformat(row["time"]).astimezone(datetime.timezone.utc)
    ours = ephem.Date(time.replace(tzinfo=None))
    observer = ephem.Observer()
    observer.lat, observer.lon, observer.pressure = str(latitude), str(longitude), 0
    observer.horizon, use_center, find = EVENTS[row["source"].split()[1]]
    theirs = find(observer, ephem.Sun(), start=ours - 0.25, use_center=use_center)
    return abs(theirs - ours) * 86400


print(max(difference(latitude, longitude, row) for latitude, longitude, zone in PLACES
          for row in agenda(latitude, longitude, zone)))
