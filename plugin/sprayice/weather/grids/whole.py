"""Grids read whole, for ships that move about in them.

The nodes' readings are laid end to end, as one long record. So every rule for the weather at one
place also serves here, and is written once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.by_place import Layer, WeatherByPlace
from sprayice.weather.grids import Job, read_grids
from sprayice.weather.record import Record, inputs_of
from sprayice.weather.selection import Moment, Selection
from sprayice.weather.sheet import Channel, Sheet
from sprayice_protocol.variables import WEATHER_INPUTS

_APART_S = 2**33  # between one node's readings and the next one's
_BATCH_VALUES = 300_000
_REACH_M, _FASTEST_MS = 100_000, 12


def with_whole_grids(record: Record, jobs: Sequence[Job], selection: Selection) -> Record:
    """`record` is what the same files give at the selection's place."""
    gridded, window = [sheet for sheet in record.sheets if sheet.lattice], record.timeline
    if not (gridded and selection.place):
        return record
    selection = replace(
        selection, start=Moment(window.start_s, True), end=Moment(window.end_s, True)
    )
    is_windy = [any(c.meaning.key.startswith("wind") for c in s.columns) for s in gridded]
    own = gridded[int(np.argmax(is_windy))].lattice
    assert own and selection.place
    times = max(selection.near_window(np.unique(sheet.times_s)).sum() for sheet in gridded)
    reach_m = _REACH_M + _FASTEST_MS * (window.end_s - window.start_s)
    lattice = own.about(selection.place, reach_m, max(int(times), 1))
    found = read_grids(jobs, replace(selection, lattice=lattice))
    sheets = [sheet for sheet in found if isinstance(sheet, Sheet) and sheet.columns]
    layers = dict(_layers(sheets, lattice.size, window.start_s, record.source))
    covers = np.array([sheet.cover for sheet in sheets])
    cover = (covers.any(axis=0).astype(np.uint8) + covers.all(axis=0)).tobytes()
    remarks = [remark for remark in record.remarks if "took the grid point" not in remark]
    remarks.append(
        "each ship gets the weather at her own position, from points "
        f"{lattice.north_step_deg:.3g}° of latitude apart"
    )
    return replace(record, remarks=remarks, by_place=WeatherByPlace(lattice, cover, layers))


def _end_to_end(sheet: Sheet, nodes: slice) -> Sheet:
    columns = [c._replace(values=c.values[nodes].astype(float).ravel()) for c in sheet.columns]
    times_s = _times_s(sheet.times_s, nodes.stop - nodes.start)
    return replace(sheet, times_s=times_s.ravel(), columns=columns, notes=[], unused=[])


def _times_s(times_s: np.ndarray, count: int) -> np.ndarray:
    return times_s + _APART_S * np.arange(count)[:, None]


def _resampled(name: str, channel: Channel, times_s: np.ndarray) -> np.ndarray:
    if not WEATHER_INPUTS[name].compass:
        return np.interp(times_s, channel.times_s, channel.values)
    return np.interp(times_s, channel.times_s, np.unwrap(channel.values, period=360)) % 360


def _layers(
    sheets: list[Sheet], count: int, start_s: int, source: str
) -> Iterator[tuple[str, Layer]]:
    times_s = np.unique(np.concatenate([sheet.times_s for sheet in sheets]))
    tables: dict[str, np.ndarray] = {}
    batch = max(_BATCH_VALUES // len(times_s), 1)
    for first in range(0, count, batch):
        nodes = slice(first, min(first + batch, count))
        parts = [_end_to_end(sheet, nodes) for sheet in sheets]
        found, _ = inputs_of(parts, source, [], lambda _: "some points of the grid")
        for name in sorted(found.keys() & WEATHER_INPUTS.keys()):
            if len((known := found[name].known()).values):
                if name not in tables:
                    tables[name] = np.full((count, len(times_s)), np.nan, np.float32)
                tables[name][nodes] = _resampled(name, known, _times_s(times_s, nodes.stop - first))
    while tables:
        name, table = tables.popitem()
        limits = WEATHER_INPUTS[name]
        # Such a part of the grid has no freezing rain, or no swell to give a period.
        absent = 0 if name == q.FREEZING_RAIN else float(np.nanmedian(table))
        table = np.nan_to_num(table.astype(float), nan=absent).clip(limits.low, limits.high)
        yield name, Layer.of(times_s - start_s, table)
