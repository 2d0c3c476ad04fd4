"""Each board's circuit, by the name of its ESPHome package."""

from hardware.boards.laboratory import laboratory
from hardware.boards.microgrid import microgrid
from hardware.boards.shunt_monitor import shunt_monitor

BOARDS = {"microgrid-6s": microgrid, "laboratory-10s": laboratory, "shunt-monitor": shunt_monitor}
