"""The one entry to the physics. It allocates nothing, raises nothing and reads no clock."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from sprayice.physics.constants import TICK_S
from sprayice.physics.equipment import report_equipment
from sprayice.physics.ice.growth import grow_ice
from sprayice.physics.ice.weighing import weigh
from sprayice.physics.memory.access import hull_of
from sprayice.physics.memory.entries import entry
from sprayice.physics.memory.fields import Bytes
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled, record_at
from sprayice.physics.memory.layout import (
    INPUT,
    LANES,
    OUTPUT,
    SCALARS,
    SEAWAY,
    SEAWAY_OFFSET,
    SETTINGS,
    STATE,
    STATICS,
    STATICS_OFFSET,
)
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs, Outputs
from sprayice.physics.motion.seakeeping import come_to_rest, hold_samples, move, take_attitude
from sprayice.physics.motion.seaway import seed_sea
from sprayice.physics.motion.steering import follow_host, take_given_course
from sprayice.physics.outputs import report
from sprayice.physics.sea.encounter import encounter
from sprayice.physics.sea.sea_state import update_sea
from sprayice.physics.stability.statics import solve_hydrostatics, take_standing_orders
from sprayice.physics.stability.tanks import pump
from sprayice_protocol import variables


def _source_digest() -> str:
    sources = [*sorted(Path(__file__).parent.rglob("*.py")), Path(variables.__file__)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


SOURCE_DIGEST = _source_digest()
_INPUT_BYTES, _ROW_BYTES = INPUT.itemsize, SCALARS.itemsize


@compiled
def _begin(hull: Hull, settings: Settings, inputs: Inputs, state: State, statics: Statics) -> None:
    """Time 0: the sea is fully developed and she lies at rest. It may be repeated."""
    take_given_course(inputs, state)
    state.wave_height_m = state.wave_period_s = state.wave_from_deg = 0
    state.out_of_range = update_sea(settings, inputs, state, True)
    seed_sea(int(settings.seed), state)
    take_attitude(hull, settings, inputs, state, statics)


@compiled
def _lie_capsized(state: State) -> None:
    state.spray_kg_s = state.icing_kg_s = state.speed_ms = state.turn_rate_rad_s = 0
    state.pump_m3_s = state.flooding_kg_s = state.sway_ms = 0
    hold_samples(state, 0)


@compiled
def _run(
    ship: Bytes,
    settings: Settings,
    inputs: Inputs,
    state_buffer: Bytes,
    scratch: Bytes,
    out: Outputs,
    ticks: int,
    stride: int,
) -> None:
    hull, state = hull_of(ship), record_at(state_buffer, 0, STATE)
    statics = record_at(state_buffer, STATICS_OFFSET, STATICS)
    sea = record_at(scratch, SEAWAY_OFFSET, SEAWAY)
    if take_standing_orders(hull, inputs, state) or ticks == 0 or state.time_s == 0:
        weigh(ship, state_buffer, record_at(scratch, 0, LANES), statics)
        solve_hydrostatics(hull, state, statics)
    if state.time_s == 0:
        _begin(hull, settings, inputs, state, statics)
    ice_flags = 0
    for tick in range(ticks):
        flags = update_sea(settings, inputs, state, False)
        if state.capsized:
            _lie_capsized(state)
        else:
            follow_host(hull, inputs, state)
            pump(hull, inputs, state)
            met = encounter(inputs, state)
            ahead = 0 if tick % stride else min(stride, ticks - tick)
            if ahead:
                ice_flags = grow_ice(
                    ship, settings, inputs, state_buffer, state, statics, scratch, met, float(ahead)
                )
            flags |= ice_flags
            move(hull, settings, inputs, state, statics, sea, met, ahead > 0)
            solve_hydrostatics(hull, state, statics)
            come_to_rest(hull, settings, inputs, state, statics)
        state.out_of_range = flags
        state.time_s += TICK_S
    report(hull, settings, inputs, state, statics, out)
    report_equipment(ship, state_buffer, out)


def _build(digest: str) -> Callable[..., None]:
    def advance(
        ship: Bytes,
        settings: Bytes,
        inputs: Bytes,
        state: Bytes,
        scratch: Bytes,
        outputs: Bytes,
        trace: Bytes,
        ticks: int,
        stride: int,
    ) -> None:
        """Run `ticks` seconds, then fill the outputs. `Buffers` describes the arguments.

        Call it with 0 ticks after changing the state from outside. A `stride` of 1 is exact. With
        more, the ice grows in steps of that many ticks, and all else keeps its tick.

        If `trace` has rows, all that is done once for each: with the next record of `inputs`, and
        with a copy of the scalar outputs to that row.
        """
        # Numba's cache watches only this file, and this closure. So the digest is in the closure.
        _ = digest
        chosen, out = record_at(settings, 0, SETTINGS), record_at(outputs, 0, OUTPUT)
        rows, scalars = len(trace) // _ROW_BYTES, record_at(outputs, 0, SCALARS).values
        for row in range(max(rows, 1)):
            given = record_at(inputs, row * _INPUT_BYTES, INPUT)
            _run(ship, chosen, given, state, scratch, out, ticks, stride)
            copied = record_at(trace, row * _ROW_BYTES, SCALARS).values
            for slot in range(len(scalars) if rows else 0):
                copied[slot] = scalars[slot]

    return entry(advance)


advance = _build(SOURCE_DIGEST)
