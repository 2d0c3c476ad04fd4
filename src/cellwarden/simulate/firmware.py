"""The YAML of the firmware with the simulated pack."""

from cellwarden.paths import product_root


def host_yaml() -> str:
    """esphome/simulator/host.yaml, ready for `cellwarden.runtime.firmware.build`."""
    folder = product_root() / "esphome/simulator"
    return (
        (folder / "host.yaml").read_text("utf-8").replace("!include pack-6s.yaml", f"!include '{folder}/pack-6s.yaml'")
    )
