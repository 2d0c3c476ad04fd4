"""A year of a 16S 280 Ah pack with one weak cell: steered, and with a fixed-voltage charger and plain cut-off."""

import argparse

from cellwarden.errors import InputError

# Name, whether the equipment keeps the limits, and the charger's own voltage.
SYSTEMS = (("Steered", True, 56.8), ("Cut-off, 56.8 V", False, 56.8), ("Cut-off, 55.2 V", False, 55.2))
HEADER = ("", "Trips", "Highest cell", "Lowest cell", "Over 3.55 V", "From the pack", "Load not served")
BOUNDS = {"days": (1, 3650), "control_step": (0.1, 60), "weather": (1, 1_000_000)}


def add_arguments(parser: argparse._ArgumentGroup) -> None:
    parser.add_argument("--days", type=int, default=365, help="how long to simulate (default: %(default)s)")
    parser.add_argument(
        "--control-step", type=float, default=10, metavar="S", help="seconds between steps (default: %(default)s)"
    )
    parser.add_argument("--weather", type=int, default=1, metavar="SEED", help="another year and another pack")


def run(args: argparse.Namespace) -> int:
    """Print the table. Exits 1 if the steered pack tripped."""
    from cellwarden._native.microgrid import run_house

    for name, (low, high) in BOUNDS.items():
        if not low <= getattr(args, name) <= high:
            raise InputError(f"--{name.replace('_', '-')} must be from {low} to {high}")
    print(f"Simulated: {args.days} days of a 16S 280 Ah LiFePO4 pack with one cell 5 % weak\n")
    print(f"{HEADER[0]:<16}" + "".join(f"{title:>17}" for title in HEADER[1:]))
    notes, steered_trips = [], 0
    for name, steered, charger_v in SYSTEMS:
        year = run_house(steered, charger_v, args.days, round(1000 * args.control_step), args.weather)
        trips = sum(year.trips.values())
        steered_trips += trips if steered else 0
        cells = (
            str(trips),
            f"{year.highest_cell_v:.3f} V",
            f"{year.lowest_cell_v:.3f} V",
            f"{year.high_cell_hours:.0f} h",
            f"{year.delivered_kwh:.0f} kWh",
            f"{100 * year.unserved_kwh / year.demand_kwh:.2f} %",
        )
        print(f"{name:<16}" + "".join(f"{cell:>17}" for cell in cells), flush=True)
        if trips:
            notes.append(f"{name}: " + ", ".join(f"{count} {fault}" for fault, count in year.trips.items()))
    print("", *notes, sep="\n")
    return int(steered_trips > 0)
