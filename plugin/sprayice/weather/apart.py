"""Reading weather in a child process, where it takes no time from a running server."""

import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from sprayice.files import archives
from sprayice.weather import grids
from sprayice.weather.reading import read_weather
from sprayice.weather.weather import MARK, Weather, unpack

_QUICK_BYTES = 100_000
_COMPRESSED = (archives.GZIP, b"BZh", archives.ZIP, grids.HDF5)  # a small one may unpack to much


def read_weather_apart(
    files: Sequence[tuple[str, bytes]], *window: str | None, **how: Any
) -> Weather:
    """As `read_weather`. Parsing a long file holds the interpreter's lock for a second or more."""
    is_small = sum(len(data) for _, data in files) <= _QUICK_BYTES
    is_quick = is_small and not any(data.startswith(_COMPRESSED) for _, data in files)
    if is_quick or files[0][1].startswith(MARK):
        return read_weather(files, *window, **how)
    done = subprocess.run(
        [sys.executable, "-P", "-m", __name__],
        input=pickle.dumps((files, window, how)),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise ValueError(f"{files[0][0]}: the reader stopped before the end. {said}".strip())
    source, data, fault = pickle.loads(done.stdout)
    if fault:
        raise ValueError(fault)
    return unpack(data, source)


def _answer() -> tuple[str, bytes, str]:
    try:
        files, window, how = pickle.load(sys.stdin.buffer)
        weather = read_weather(files, *window, **how)
    except ValueError as error:
        return "", b"", str(error)
    return weather.source, weather.data, ""


if __name__ == "__main__":
    pipe, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump(_answer(), pipe)
    pipe.flush()
