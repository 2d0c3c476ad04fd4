"""A picture of a fit: the tables, and each run beside the model."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cellwarden.fit.solver import Fit
from cellwarden.fit.tables import RESISTANCES

MOST_RUNS = 10
FORMATS = (".png", ".svg", ".pdf")


def plot_fit(fit: Fit, path: Path) -> None:
    # The longest-worked runs first: the dynamic ones.
    shown = sorted(zip(fit.windows, fit.model_v, strict=True), key=lambda pair: -len(pair[0].soc))[:MOST_RUNS]
    figure = Figure(figsize=(12, 3 + 1.7 * len(shown)))
    axes = figure.subplots(1 + len(shown), 2, squeeze=False, height_ratios=[1.8] + [1] * len(shown))
    document = fit.document
    ocv, hysteresis = np.array(document["ocv_v"]), np.array(document["hysteresis_v"])
    curve, resistance = axes[0]
    curve.plot(document["soc_pct"], ocv + hysteresis, label="after charging")
    curve.plot(document["soc_pct"], ocv - hysteresis, label="after discharging")
    curve.set(title=f"{document['chemistry']}, {document['capacity_ah']:.4g} Ah", ylabel="Rested voltage (V)")
    for key in RESISTANCES:
        milliohms = 1000 * np.array(document[key]) / document["capacity_ah"]
        resistance.plot(document["resistance_soc_pct"], milliohms, label=key.removesuffix("_ohm_ah"))
    resistance.set(title=f"Resistances at {document['reference_c']:g} °C", ylabel="mΩ")
    for each in axes[0]:
        each.set_xlabel("State of charge (%)")
        each.legend(fontsize="small")
    for (volts, error), (windows, model_v) in zip(axes[1:], shown, strict=True):
        hours = windows.time_s / 3600
        volts.plot(hours, windows.cell_v, color="0.6", linewidth=1.5, label="measured")
        volts.plot(hours, model_v, linewidth=0.6, label="model")
        volts.set_title(Path(windows.run.name).name[-60:], fontsize="small", parse_math=False)
        volts.set(xlabel="Hours", ylabel="V")
        error.plot(100 * windows.soc, 1000 * (model_v - windows.cell_v), ".", markersize=2)
        error.set(xlabel="State of charge (%)", ylabel="Error (mV)", xlim=(0, 100), ylim=(-50, 50))
        error.grid(visible=True)
    axes[1, 0].legend(fontsize="small")
    figure.subplots_adjust(0.07, 0.6 / figure.get_figheight(), 0.98, 1 - 0.4 / figure.get_figheight(), hspace=0.65)
    figure.savefig(path, dpi=90)
