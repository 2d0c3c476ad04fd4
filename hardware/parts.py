"""The parts, with their pins and KiCad footprints. docs/hardware.md says where each pin-out was checked."""

from dataclasses import dataclass, replace

from hardware.schematic.part import Part, Pin, Role

_MULTIPLIERS = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "m": 1e-3, "k": 1e3, "M": 1e6}
_ROLES = {"<": Role.INPUT, ">": Role.OUTPUT, "=": Role.BIDIR, "~": Role.TRISTATE, "^": Role.PWRIN, "!": Role.PWROUT}
_SOT23, _SOT23_5 = "Package_TO_SOT_SMD:SOT-23", "Package_TO_SOT_SMD:SOT-23-5"
_SOIC8, _TO220 = "Package_SO:SOIC-8_3.9x4.9mm_P1.27mm", "Package_TO_SOT_THT:TO-220-3_Vertical"


def pins(names: str) -> tuple[Pin, ...]:
    """Pins from 1 up. A name's prefix is its role: < in, > out, = both, ~ tri-state, ^ supply in, ! supply out."""
    return tuple(
        Pin(number, name[1:], _ROLES[name[0]]) if name[0] in _ROLES else Pin(number, name, Role.PASSIVE)
        for number, name in enumerate(names.split(), 1)
    )


def amount(value: str) -> float:
    """4700 for "4.7k"."""
    return float(value[:-1]) * _MULTIPLIERS[value[-1]] if value[-1] in _MULTIPLIERS else float(value)


@dataclass(frozen=True)
class Grade:
    """How close a resistor is to its value: when new, and for each kelvin."""

    tolerance: float
    drift_per_k: float

    def __str__(self) -> str:
        return f"{self.tolerance * 100:g} %, {self.drift_per_k * 1e6:g} ppm/K"


ORDINARY, PRECISE = Grade(0.01, 100e-6), Grade(0.001, 10e-6)


def resistor(value: str, grade: Grade = ORDINARY) -> Part:
    return Part("R", "resistor", value, f"Resistor, {grade}", "Resistor_SMD:R_0805_2012Metric", pins("1 2"))


def precise(value: str) -> Part:
    return replace(resistor(value, PRECISE), mark="*")


def shunt(value: str, watts: int, footprint: str) -> Part:
    return Part("R", "resistor", value, f"Shunt, 1 %, 50 ppm/K, {watts} W", footprint, pins("1 2"))


def capacitor(value: str, volts: int = 50) -> Part:
    size = "1210_3225" if amount(value) > 1e-6 else "0805_2012"
    return Part("C", "capacitor", value, f"Ceramic capacitor, {volts} V", f"Capacitor_SMD:C_{size}Metric", pins("1 2"))


def fuse(value: str) -> Part:
    return Part("F", "fuse", value, "Fast fuse, 125 V DC", "Fuse:Fuse_Littelfuse-NANO2-451_453", pins("1 2"))


def _diode(symbol: str, value: str, description: str, package: str) -> Part:
    """KiCad numbers the cathode 1. It is drawn from anode to cathode."""
    return Part("D", symbol, value, description, f"Diode_SMD:D_{package}", pins("K A")[::-1])


def zener(volts: str) -> Part:
    return _diode("zener", f"{volts}V", "Zener diode, 0.5 W", "SOD-123")


def suppressor(value: str) -> Part:
    return _diode("zener", value, "Transient suppressor", value[:3])


def header(value: str, names: str) -> Part:
    footprint = f"Connector_PinHeader_2.54mm:PinHeader_1x{len(names.split()):02}_P2.54mm_Vertical"
    return Part("J", "box", value, "Pin header", footprint, pins(names))


def terminals(value: str, names: str) -> Part:
    count = len(names.split())
    footprint = f"TerminalBlock_Phoenix:TerminalBlock_Phoenix_MKDS-3-{count}-5.08_1x{count:02}_P5.08mm_Horizontal"
    return Part("J", "box", value, "Screw terminals, 24 A", footprint, pins(names))


def _chip(value: str, description: str, footprint: str, names: str) -> Part:
    return Part("U", "box", value, description, footprint, pins(names))


MAIN_FUSE = Part(
    "F", "fuse", "15A", "Mini blade fuse, 58 V DC", "Fuse:Fuseholder_Blade_Mini_Keystone_3568", pins("1 2")
)
BUTTON = Part("SW", "button", "Start", "Push button", "Button_Switch_THT:SW_PUSH_6mm", pins("1 2"))
DIODE = _diode("diode", "1N4148W", "Diode, 75 V", "SOD-123")
LOW_DROP_SCHOTTKY = _diode("schottky", "B5819W", "Schottky diode, 40 V, 1 A", "SOD-123")
SCHOTTKY = _diode("schottky", "SS110", "Schottky diode, 100 V, 1 A", "SMA")
LED = Part("D", "led", "LED", "Red LED", "LED_SMD:LED_0805_2012Metric", pins("K A")[::-1])

IRFZ44N = Part("Q", "nmos", "IRFZ44N", "N-MOSFET, 55 V, insulated on a heat sink of 2.5 K/W", _TO220, pins("G D S"))
IRF9540N = Part("Q", "pmos", "IRF9540N", "P-MOSFET, 100 V", _TO220, pins("G D S"))
BSS138 = Part("Q", "nmos", "BSS138", "N-MOSFET, 50 V", _SOT23, pins("G S D"))
AO3400A = Part("Q", "nmos", "AO3400A", "N-MOSFET, 30 V, logic level", _SOT23, pins("G S D"))
AO3401A = Part("Q", "pmos", "AO3401A", "P-MOSFET, 30 V, logic level", _SOT23, pins("G S D"))
MMBTA42 = Part("Q", "npn", "MMBTA42", "NPN transistor, 300 V", _SOT23, pins("B E C"))
MMBTA92 = Part("Q", "pnp", "MMBTA92", "PNP transistor, 300 V", _SOT23, pins("B E C"))

_AMPLIFIER = pins(">OUT ^V- <+ <- ^V+")
OPA196 = Part("U", "amplifier", "OPA196", "Amplifier, 36 V, 100 uV", _SOT23_5, _AMPLIFIER)
OPA333 = Part("U", "amplifier", "OPA333", "Amplifier, 5.5 V, 10 uV", _SOT23_5, _AMPLIFIER)

ADS1115 = _chip(
    "ADS1115",
    "16-bit converter",
    "Package_SO:TSSOP-10_3x3mm_P0.5mm",
    "<ADDR ~ALERT ^GND <AIN0 <AIN1 <AIN2 <AIN3 ^VDD =SDA <SCL",
)
INA219 = _chip("INA219B", "Current monitor", _SOIC8, "<A1 <A0 =SDA <SCL ^VS ^GND <IN- <IN+")
INA226 = _chip(
    "INA226",
    "Current monitor, or INA228",
    "Package_SO:VSSOP-10_3x3mm_P0.5mm",
    "<A1 <A0 ~ALERT =SDA <SCL ^VS ^GND <VBUS <IN- <IN+",
)
INA3221 = _chip(
    "INA3221",
    "Current monitor",
    "Package_DFN_QFN:Texas_RGV_S-PVQFN-N16_EP2.1x2.1mm",
    "<IN-3 <IN+3 ^GND ^VS <A0 <SCL =SDA ~WARNING ~CRITICAL ~PV <IN-1 <IN+1 ~TC <IN-2 <IN+2 ^VPU EP",
)
MAX4617 = _chip(
    "MAX4617",
    "Multiplexer with a CD4051's pins and low leakage",
    "Package_SO:SOIC-16_3.9x9.9mm_P1.27mm",
    "X4 X6 X X7 X5 <INH NC ^GND <C <B <A X3 X0 X1 X2 ^VCC",
)
MAX6675 = _chip("MAX6675", "Type K thermocouple converter", _SOIC8, "^GND <T- <T+ ^VCC <SCK <CS ~SO NC")
DS3231 = _chip("DS3231MZ", "Clock", _SOIC8, "~32KHZ ^VCC ~INT ~RST ^GND VBAT =SDA <SCL")
TLC555 = _chip("TLC555", "Timer", _SOIC8, "^GND <TRIG >OUT <RESET CONT <THRES ~DISCH ^VDD")
MIC4427 = _chip("MIC4427", "Gate driver", _SOIC8, "NC <INA ^GND <INB >OUTB ^VS >OUTA NC")
R78C = _chip(
    "R-78C5.0-1.0", "Regulator, 8 to 42 V in", "Converter_DCDC:Converter_DCDC_RECOM_R-78E-0.5_THT", "^IN ^GND !OUT"
)
R78HB = _chip(
    "R-78HB5.0-0.5", "Regulator, 9 to 72 V in", "Converter_DCDC:Converter_DCDC_RECOM_R-78HB-0.5_THT", "^IN ^GND !OUT"
)
RELAY = Part(
    "K", "box", "G5LE-1 5V", "Relay, 8 A at 30 V DC", "Relay_THT:Relay_SPDT_Omron-G5LE-1", pins("COM A2 NO NC A1")
)
COIN_CELL = Part("BT", "box", "CR2032", "Cell and holder", "Battery:BatteryHolder_Keystone_3002_1x2032", pins("+ -"))

ESP32 = _chip(
    "ESP32-DevKitC",
    "Module with a WROOM-32, 38 pins",
    "PCM_Espressif:ESP32-DevKitC",
    "!3V3 EN GPIO36 GPIO39 =GPIO34 =GPIO35 =GPIO32 =GPIO33 =GPIO25 =GPIO26 =GPIO27 =GPIO14 =GPIO12 ^GND =GPIO13 "
    "D2 D3 CMD ^5V CLK D0 D1 =GPIO15 =GPIO2 =GPIO0 =GPIO4 =GPIO16 =GPIO17 =GPIO5 =GPIO18 =GPIO19 ^GND =GPIO21 "
    "RX TX =GPIO22 =GPIO23 ^GND",
)
ESP32_S3 = _chip(
    "ESP32-S3-DevKitC-1",
    "Module with a WROOM-1, 44 pins",
    "PCM_Espressif:ESP32-S3-DevKitC",
    "!3V3 3V3 RST =GPIO4 =GPIO5 =GPIO6 =GPIO7 =GPIO15 =GPIO16 =GPIO17 =GPIO18 =GPIO8 =GPIO3 =GPIO46 =GPIO9 =GPIO10 "
    "=GPIO11 =GPIO12 =GPIO13 =GPIO14 ^5V ^GND ^GND ^GND =GPIO19 =GPIO20 =GPIO21 =GPIO47 =GPIO48 =GPIO45 =GPIO0 "
    "=GPIO35 =GPIO36 =GPIO37 =GPIO38 =GPIO39 =GPIO40 =GPIO41 =GPIO42 =GPIO2 =GPIO1 RX TX ^GND",
)
