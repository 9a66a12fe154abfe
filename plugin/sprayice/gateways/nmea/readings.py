"""What each incoming sentence says, in our units. A sentence counts whole or not at all."""

from collections.abc import Callable

from sprayice.files.units import FOOT_M, KNOT_MS, humidity_pct
from sprayice.gateways.nmea.fields import SPEED_MS, Fields, Found
from sprayice.gateways.nmea.sentences import BadSentence, Sentence
from sprayice.gateways.nmea.transducers import read_transducers

Readings = dict[str, float]

_SIGN = {"E": 1.0, "W": -1.0}
_SIDE = {"R": 1.0, "L": -1.0}


def _hdt(fields: Fields) -> Found:
    return {"gyro_deg": fields.bearing(0, "T")}


def _ths(fields: Fields) -> Found:
    return {"gyro_deg": fields.bearing(0)} if fields.is_valid(1, "AEMS", "V") else {}


def _hdg(fields: Fields) -> Found:
    sensor_deg = fields.bearing(0)
    deviation_deg = fields.number(1, "variation", _SIGN) or 0.0
    return {
        "magnetic_deg": None if sensor_deg is None else sensor_deg + deviation_deg,
        "variation_deg": fields.number(3, "variation", _SIGN),
    }


def _vhw(fields: Fields) -> Found:
    return {
        "log_true_deg": fields.bearing(0, "T"),
        "log_magnetic_deg": fields.bearing(2, "M"),
        "log_speed_ms": fields.speed_ms(4, "speed_ms", "NK"),
    }


def _vbw(fields: Fields) -> Found:
    places = {"doppler_speed_ms": 0, "ground_ahead_ms": 3}
    return {
        name: fields.number(index, "speed_ms", KNOT_MS)
        for name, index in places.items()
        if fields.is_valid(index + 2, "A", "V")
    }


def _gga(fields: Fields) -> Found:
    return {} if fields.text(5) == "0" else fields.position(1)


def _gll(fields: Fields) -> Found:
    return {} if fields.text(5) == "V" or fields.text(6) == "N" else fields.position(0)


def _rmc(fields: Fields) -> Found:
    # The date is not read: Bridge Command, for one, writes it in its own way.
    if not fields.is_valid(1, "A", "V") or fields.text(11) == "N":
        return {}
    return {
        **fields.position(2),
        "ground_speed_ms": fields.number(6, "speed_ms", KNOT_MS),
        "course_deg": fields.bearing(7),
        "variation_deg": fields.number(9, "variation", _SIGN) if fields.text(10) else None,
    }


def _vtg(fields: Fields) -> Found:
    if fields.text(8) == "N":
        return {}
    if len(fields.all) == 4 and fields.text(1) != "T":  # the old form has no unit letters
        knots_ms = fields.number(2, "speed_ms", KNOT_MS)
        return {"course_deg": fields.bearing(0), "ground_speed_ms": knots_ms}
    speed_ms = fields.speed_ms(4, "speed_ms", "NK")
    return {"course_deg": fields.bearing(0, "T"), "ground_speed_ms": speed_ms}


def _rma(fields: Fields) -> Found:
    if not fields.is_valid(0, "A", "V"):
        return {}
    return {
        "ground_speed_ms": fields.number(7, "speed_ms", KNOT_MS),
        "course_deg": fields.bearing(8),
        "variation_deg": fields.number(9, "variation", _SIGN) if fields.text(10) else None,
    }


def _osd(fields: Fields) -> Found:
    """A radar's own-ship data. Its speed is through the water, or over the ground."""
    found = {"radar_true_deg": fields.bearing(0) if fields.is_valid(1, "A", "V") else None}
    if not fields.text(4):
        return found
    if fields.text(8) not in SPEED_MS:
        raise BadSentence("unknown unit")
    speed_ms = fields.number(4, "speed_ms", SPEED_MS[fields.text(8)])
    if fields.text(5) in ("W", "M"):
        return found | {"log_speed_ms": speed_ms}
    return found | {"ground_speed_ms": speed_ms, "course_deg": fields.bearing(2)}


def _wind_off_bow(is_true: bool) -> tuple[str, str]:
    """The name of the reading, and that of its speed's limits."""
    return ("bow_wind", "wind_speed_ms") if is_true else ("apparent_wind", "apparent_wind")


def _mwv(fields: Fields) -> Found:
    if not fields.is_valid(4, "A", "V") or not (fields.text(0) and fields.text(2)):
        return {}
    if fields.text(1) not in ("R", "T"):
        raise BadSentence("unknown status")
    name, limits = _wind_off_bow(fields.text(1) == "T")
    return {f"{name}_deg": fields.bearing(0), f"{name}_ms": fields.number(2, limits, SPEED_MS)}


def _sided_wind(fields: Fields, is_true: bool) -> Found:
    """VWR and VWT: up to 180 degrees to the left or right of the bow."""
    name, limits = _wind_off_bow(is_true)
    angle_deg, speed_ms = fields.number(0, "half_circle"), fields.speed_ms(2, limits, "NMK")
    if angle_deg is None or speed_ms is None:
        return {}
    if fields.text(1) not in _SIDE and angle_deg % 180:
        raise BadSentence("unknown unit")
    return {f"{name}_deg": angle_deg * _SIDE.get(fields.text(1), 1.0), f"{name}_ms": speed_ms}


def _north_wind(fields: Fields, index: int) -> Found:
    true_deg, magnetic_deg = fields.bearing(index, "T"), fields.bearing(index + 2, "M")
    speed_ms = fields.speed_ms(index + 4, "wind_speed_ms", "NM")
    if speed_ms is not None and true_deg is not None:
        return {"true_wind_deg": true_deg, "true_wind_ms": speed_ms}
    if speed_ms is not None and magnetic_deg is not None:
        return {"magnetic_wind_deg": magnetic_deg, "magnetic_wind_ms": speed_ms}
    return {"lone_wind_ms": speed_ms}


def _mmb(fields: Fields) -> Found:
    inches, bars = fields.pressure_hpa(0, "I"), fields.pressure_hpa(2, "B")
    return {"pressure_hpa": bars or inches}


def _mda(fields: Fields) -> Found:
    air_c, dew_point_c = fields.celsius(4, "air_temp_c"), fields.celsius(10, "dew_point")
    humidity = fields.number(8, "humidity_pct")
    if humidity is None and air_c is not None and dew_point_c is not None:
        humidity = humidity_pct(air_c, dew_point_c)
    return {
        **_north_wind(fields, 12),
        **_mmb(fields),
        "air_temp_c": air_c,
        "sea_temp_c": fields.celsius(6, "sea_temp_c"),
        "humidity_pct": humidity,
    }


def _mwh(fields: Fields) -> Found:
    feet, metres = fields.number(0, "wave_height_m", FOOT_M), fields.number(2, "wave_height_m")
    return {"wave_height_m": feet if metres is None else metres}


def _attitude(fields: Fields, roll: int, heading: int) -> Found:
    """Motion sensors have our signs: port side up, and bow up."""
    return {
        "host_roll_deg": fields.number(roll, "host_roll_deg"),
        "host_pitch_deg": fields.number(roll + 1, "host_pitch_deg"),
        "attitude_true_deg": fields.bearing(heading),
    }


def _psxn23(fields: Fields) -> Found:
    return _attitude(fields, 0, 2) | {"host_heave_m": fields.number(3, "host_heave_m", -1.0)}


def _pashr(fields: Fields) -> Found:
    """Makers differ on the sign of its heave, so that is not read."""
    if fields.text(2) not in ("T", ""):
        raise BadSentence("unknown unit")
    return {} if fields.text(10) == "0" else _attitude(fields, 3, 1)  # 0: no inertial unit


def invalid_in_psxn23(psxn20: Sentence) -> set[str]:
    """A Seapath gives the quality of its readings in another sentence, where 2 is invalid."""
    places = {"host_heave_m": 1, "attitude_true_deg": 2, "host_roll_deg": 3, "host_pitch_deg": 3}
    return {name for name, index in places.items() if Fields(psxn20).text(index) == "2"}


def _variation(fields: Fields) -> Found:
    return {"variation_deg": fields.number(0, "variation", _SIGN)}


# Each sentence, the fewest fields that it may have, and its reader.
READERS: dict[str, tuple[int, Callable[[Fields], Found]]] = {
    "HDT": (2, _hdt),
    "THS": (2, _ths),
    "HDG": (5, _hdg),
    "HDM": (2, lambda fields: {"plain_magnetic_deg": fields.bearing(0, "M")}),
    "HVM": (2, _variation),
    "HVD": (2, _variation),
    "OSD": (9, _osd),
    "VHW": (6, _vhw),
    "VBW": (6, _vbw),
    "RMC": (11, _rmc),
    "GGA": (6, _gga),
    "GLL": (4, _gll),
    "RMA": (11, _rma),
    "VTG": (4, _vtg),
    "MWV": (4, _mwv),
    "VWR": (4, lambda fields: _sided_wind(fields, is_true=False)),
    "VWT": (4, lambda fields: _sided_wind(fields, is_true=True)),
    "MWD": (6, lambda fields: _north_wind(fields, 0)),
    "MDA": (4, _mda),
    "MMB": (4, _mmb),
    "MHU": (1, lambda fields: {"humidity_pct": fields.number(0, "humidity_pct")}),
    "MTA": (2, lambda fields: {"air_temp_c": fields.celsius(0, "air_temp_c")}),
    "MTW": (2, lambda fields: {"sea_temp_c": fields.celsius(0, "sea_temp_c")}),
    "MWH": (4, _mwh),
    "XDR": (3, read_transducers),
    "PSXN23": (4, _psxn23),
    "PASHR": (5, _pashr),
}


def read(sentence: Sentence) -> Readings:
    """Empty if it is of another kind, flagged void, or blank. Raises BadSentence."""
    if sentence.kind not in READERS:
        return {}
    fewest, reader = READERS[sentence.kind]
    if len(sentence.fields) < fewest:
        raise BadSentence("too few fields")
    return {name: value for name, value in reader(Fields(sentence)).items() if value is not None}
