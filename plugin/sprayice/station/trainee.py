"""What a trainee's page is sent. Anything that is not named here never leaves the station."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sprayice.station.shape import array
from sprayice_protocol import OUTPUTS
from sprayice_protocol.lesson import INSTRUMENT_LABELS, TRAINEE_ORDERS
from sprayice_protocol.messages import Message


class Instrument(NamedTuple):
    values: tuple[str, ...] = ()  # outputs and inputs, with their trends and clean values
    particulars: tuple[str, ...] = ()  # of the ship


_MOTION = ("roll_samples_deg", "pitch_samples_deg", "heave_samples_m", "draught_m", "capsized")
_SWELL = ("swell_height_m", "swell_period_s", "swell_from_deg")
_SEA = ("sea_height_m", "sea_period_s", "sea_from_deg", "sea_ice_thickness_m", "ship_heading_deg")
_SEA_AND_SWELL = (*_SEA, *_SWELL)
_WAY = ("ship_speed_ms", "course_over_ground_deg", "speed_over_ground_ms")
_WIND = ("wind_speed_ms", "wind_from_deg", "relative_wind_ms", "relative_wind_from_deg")
_PICTURE = (*_MOTION, *_SEA_AND_SWELL, "ship_speed_ms", "sea_ice_concentration", "fog_g_m3")
_POSITION = ("ship_latitude_deg", "ship_longitude_deg", "ship_heading_deg")
_SPRAY = ("sprays_per_min", "spray_rate_kg_h", "wind_speed_ms", "wind_from_deg")
_SHAPE = ("elements", "hull", "length_m", "well_part", "parts", "stacks")
_AIR = ("air_temp_c", "sea_temp_c", "freezing_rain_mm_h", "fog_g_m3")

INSTRUMENTS = {
    "bridge": Instrument(
        (*_PICTURE, *_SPRAY, *_POSITION, "trapped_water_kg"), (*_SHAPE, "wheelhouse_m")
    ),
    "weather": Instrument((*_WIND, *_SEA_AND_SWELL, *_AIR, *_WAY)),
    "barometer": Instrument(("pressure_hpa",)),
    "stopwatch": Instrument((), ("roll_card",)),
    "list": Instrument(("roll_samples_deg",)),
    "ship": Instrument(_PICTURE, _SHAPE),
    "roll_period": Instrument(("roll_period_s",)),
    "gm": Instrument(("gm_m", "imo_gm_margin_m")),
    "ice_mass": Instrument(("ice_mass_kg", "ice_allowance_fraction")),
    "trapped_water": Instrument(("trapped_water_kg", "ports_closed_fraction"), ("well_part",)),
    "icing_rate": Instrument(("icing_rate_kg_h", "overland_1990_class")),
    "rails": Instrument(("dimension_a_m", "gap_closed_fraction"), ("rail_spacing_m",)),
    "gz": Instrument(("gz_curve_m", "list_deg", "downflooding_deg", "gz_known_deg")),
    "imo": Instrument(tuple(name for name in OUTPUTS if name.startswith("imo_"))),
    "alerts": Instrument(),
    "tanks": Instrument(("tank_fill", "tank_mass_kg", "flood_water_kg"), ("tanks",)),
    "equipment": Instrument(("equipment_state",), ("equipment",)),
    "track": Instrument(("position_north_m", "position_east_m", "distance_run_m", *_POSITION)),
}
# What the controls for each kind of order need, besides their own inputs.
_WITH_ORDERS = {
    "helm": Instrument(("ship_heading_deg", "rudder_deg")),
    "telegraph": Instrument(("ship_speed_ms",)),
    "crew": Instrument((), ("parts", "well_part", "has_closable_openings", "crew")),
    "pumps": Instrument((*INSTRUMENTS["tanks"].values, "pump_flow_m3_h"), ("tanks",)),
    "jettison": Instrument(("stack_mass_kg",), ("stacks", "crew")),
}
# What anyone on her bridge could see or time for themselves.
SHOWN_AT_FIRST = ("bridge", "weather", "barometer", "stopwatch", "list", "equipment")
# What nobody on a bridge could miss, so it needs no instrument.
_FELT = ("broached", "engine_failed", "steering_failed", "steerage_lost", "heavy_rolling")
_EYE_STEP = 1.4  # the eye tells ice from ice that is this much thicker, and no better


def seat_of(secret: str | None) -> str | None:
    """What the server knows a page by. The secret itself stays with the page."""
    return hashlib.sha256(secret.encode()).hexdigest()[:32] if secret else None


def shown(state: Message) -> list[str]:
    usual = (*SHOWN_AT_FIRST, *["track"] * ("ship_latitude_deg" in state["outputs"]))
    chosen = usual if state["trainee"] is None else state["trainee"]
    return [name for name in INSTRUMENTS if name in chosen]


def is_seated(state: Message, seat: str | None) -> bool:
    return bool(seat and state["watch"] and state["watch"]["seat"] == seat)


def _only(source: Message, names: Iterable[str]) -> Message:
    return {name: source[name] for name in names if name in source}


def _by_eye(lengths_m: bytes) -> bytes:
    exact_m = array(lengths_m)
    steps = np.round(np.log(np.maximum(exact_m, 1e-4)) / np.log(_EYE_STEP))
    return (
        np.where(exact_m < 1e-3, np.minimum(exact_m, 0), _EYE_STEP**steps).astype("<f4").tobytes()
    )


def briefing_of(scenario: Message) -> Message | None:
    """All of a scenario that a trainee may read. Its aim and its events are the instructor's."""
    objectives = [objective["text"] for objective in scenario["objectives"]]
    if not (scenario["briefing"] or objectives):
        return None
    return {"title": scenario["title"], "text": scenario["briefing"], "objectives": objectives}


def self_study(hello: Message) -> Message:
    """What a trainee with no instructor may choose from."""
    kinds, scenario = hello["scenario_kinds"], hello["scenario"]
    lessons = {n: title for n, title in hello["scenario_titles"].items() if kinds[n] == "lesson"}
    return {"lessons": lessons, "name": scenario["name"], "duration_s": scenario["duration_s"]}


def for_instructor(frame: Message, _seat: str | None = None) -> Message:
    """The whole frame, and what the instructor may grant."""
    if "hello" in frame:
        offer = {"instruments": INSTRUMENT_LABELS}
        frame = frame | {"hello": frame["hello"] | offer}
    if "state" in frame:
        frame = frame | {"state": frame["state"] | {"trainee": shown(frame["state"])}}
    return frame


def _berth(row: Message, seat: str | None) -> Message:
    is_taken = bool(row["watch"] and row["watch"]["seat"])
    name = row["watch"] and row["watch"]["name"]
    return {"ship": row["ship"], "name": name, "is_taken": is_taken, "is_own": is_seated(row, seat)}


def for_trainee(frame: Message, seat: str | None = None) -> Message:
    if "lost" in frame:
        return {"lost": ""}
    state, history = frame["state"], frame["history"]
    allowed, seated = shown(state), is_seated(state, seat)
    kinds = state["trainee_orders"] if seated else []
    granted = [INSTRUMENTS[name] for name in allowed] + [_WITH_ORDERS[kind] for kind in kinds]
    orders = [name for kind in kinds for name in TRAINEE_ORDERS[kind]]
    values = ["time_s", *orders, *(value for each in granted for value in each.values)]
    passed: Message = {
        "state": _only(state, ("ship", "time_s", "paused", "rate", "trainee_orders", "burst_phase"))
        | {
            "trainee": allowed,
            "seated": seated,
            "watch": state["watch"] and {"name": state["watch"]["name"]},
            "outputs": _only(state["outputs"], values),
            "inputs": _only(state["inputs"] | state["crew"]["ordered"], values),
            "crew": _only(state["crew"], ("pace", "tiredness") if kinds else ()),
            "owners": _only(state["owners"], orders),
            "steering_to": _only(state["steering_to"], orders),
            "alerts": [a for a in state["alerts"] if "alerts" in allowed or a["name"] in _FELT],
        },
        "history": {
            "whole": history["whole"],
            "trends": _only(history["trends"], values),
            "log": [
                e for e in history["log"] if e["kind"] == "message" or e["source"] == "trainee"
            ],
        },
    }
    if "hello" in frame:
        ship = frame["hello"]["ship"]
        particulars = [name for each in granted for name in each.particulars]
        passed["hello"] = {
            **_only(frame["hello"], ("variables", "criteria", "weather_criteria")),
            "briefing": briefing_of(frame["hello"]["scenario"]),
            "ship": _only(ship, ("name", "title", *particulars))
            | {"clean": _only(ship["clean"], values)},
        }
    if "fleet" in frame:
        passed["berths"] = [_berth(row, seat) for row in frame["fleet"]]
    if "ice" in frame and "ship" in allowed:
        passed |= _only(frame, ("ice", "frost"))
    elif "ice" in frame and "bridge" in allowed:
        passed["ice"] = {name: _by_eye(data) for name, data in frame["ice"].items()}
        passed["frost"] = frame["frost"]
    return passed
