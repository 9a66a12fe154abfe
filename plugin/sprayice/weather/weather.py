"""The weather that a scenario plays, and the form in which a recording stores it."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import msgpack
import numpy as np

from sprayice.files.limits import MAX_LINES
from sprayice.weather.by_place import WeatherByPlace
from sprayice_protocol.variables import MAX_DURATION_S, WEATHER_INPUTS

Series = list[tuple[int, float]]  # seconds from the start, and the reading

# The stored form: this mark, then a MessagePack map compressed with zlib. The map has `format`,
# `duration_s`, `notes` and `series`, which gives each input's times and values as two arrays.
# Format 2 adds `by_place`, and is written only where there is one.
MARK = b"\x89sprayice weather\x00"
_TIME, _VALUE = "<i4", "<f8"
_MAX_STORED_BYTES = 96 * 2**20


@dataclass(frozen=True, eq=False)
class Weather:
    source: str
    data: bytes  # all that `restore_weather` needs to make this again
    duration_s: int
    series: Mapping[str, Series]  # by input; each in order of time, with no missing readings
    notes: tuple[str, ...]  # gaps that were bridged, and what was converted or left out
    by_place: WeatherByPlace | None = None  # `series` are then those of the start

    @cached_property
    def times_s(self) -> dict[str, np.ndarray]:
        """The times of each series, as an array, which is quick to move to another start."""
        return {name: np.array([t for t, _ in series]) for name, series in self.series.items()}


def pack(
    duration_s: int,
    series: Mapping[str, tuple[np.ndarray, np.ndarray]],
    notes: Sequence[str],
    by_place: WeatherByPlace | None = None,
) -> bytes:
    arrays = {
        name: [times_s.astype(_TIME).tobytes(), values.astype(_VALUE).tobytes()]
        for name, (times_s, values) in series.items()
    }
    content = {"format": 1, "duration_s": duration_s, "notes": notes, "series": arrays}
    if by_place:
        content |= {"format": 2, "by_place": by_place.dump()}
    return MARK + zlib.compress(msgpack.packb(content, unicode_errors="replace"), 1)


def unpack(data: bytes, source: str) -> Weather:
    """It may come over the wire, so nothing in it is trusted."""
    try:
        unpacker = zlib.decompressobj()
        plain = unpacker.decompress(data[len(MARK) :], _MAX_STORED_BYTES)
        if not unpacker.eof:
            raise ValueError("it is cut short")
        content = _unpack_map(plain)
        if content["format"] not in (1, 2):
            raise ValueError(f"it has format {content['format']}, which needs a newer sprayice")
        duration_s, notes = content["duration_s"], tuple(map(str, content["notes"]))
        if type(duration_s) is not int or not 0 < duration_s <= MAX_DURATION_S:
            raise ValueError("its duration is out of range")
        series = {
            name: _series(name, times, values, duration_s)
            for name, (times, values) in content["series"].items()
        }
        by_place = WeatherByPlace.load(content["by_place"]) if "by_place" in content else None
    except (ValueError, LookupError, TypeError, AttributeError, zlib.error) as error:
        raise ValueError(f"{source}: the stored weather cannot be read: {error}") from None
    return Weather(source, data, duration_s, series, notes, by_place)


def _unpack_map(plain: bytes) -> dict:
    containers = iter(range(100))

    def count(container: object) -> object:
        if next(containers, None) is None:
            raise ValueError("it has too many parts")
        return container

    return msgpack.unpackb(
        plain, max_array_len=10_000, max_map_len=100, list_hook=count, object_hook=count
    )


def _series(name: str, times: bytes, numbers: bytes, duration_s: int) -> Series:
    times_s, values = np.frombuffer(times, _TIME), np.frombuffer(numbers, _VALUE)
    limits = WEATHER_INPUTS[name]
    if not (
        0 < len(times_s) == len(values) <= MAX_LINES
        and 0 <= times_s.min() <= times_s.max() <= duration_s
        and (np.diff(times_s) > 0).all()
        and limits.low <= values.min() <= values.max() <= limits.high
    ):
        raise ValueError(f"{name} is out of range or out of order")
    return list(zip(times_s.tolist(), values.tolist(), strict=True))
