"""Starting and stopping a server: its exercise, recording, sockets and signals."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from sprayice.exercise.exercise import Exercise
from sprayice.exercise.fleet import Fleet, choose_fleet, prepare_ice
from sprayice.exercise.library import Library
from sprayice.exercise.operations import apply
from sprayice.exercise.script import Script
from sprayice.exercise.world import World
from sprayice.files.export import clock_time
from sprayice.recording.checkpoints import is_fleet
from sprayice.recording.file import Writer, is_recording
from sprayice.recording.recorder import Recorder
from sprayice.recording.replay import restore
from sprayice.recording.survey import Survey, scan
from sprayice.scenarios import Scenario, load_scenario
from sprayice.scenarios.passage import on_route
from sprayice.server.answers import Service
from sprayice.server.loop import Server
from sprayice.server.repeats import Repeats
from sprayice.server.sockets import Sockets
from sprayice.weather import Weather

_log = logging.getLogger(__name__)

# The loop lets go of the interpreter's lock for each ship and each message. While slow work runs
# in another thread, it waits this long to get the lock back, every time. Python's own is 5 ms.
_SWITCH_S = 5e-5
_INTERRUPTED = 130  # the exit status of a command that Ctrl-C has ended


@dataclass(frozen=True)
class Options:
    """The arguments of `sprayice serve`."""

    scenario: str | None
    bind: str
    pub: str
    clock: str | None
    ships: Sequence[str]
    copies: int
    weather: Callable[[Scenario], Weather] | None
    route: Path | None
    loading: str | None
    library: Path | None
    rate: float | None
    paused: bool
    stale_after_s: float
    record: Path | None
    resume: bool
    keys: Path | None
    insecure: bool
    lesson: str = ""


def _scenario_and_recording(options: Options) -> tuple[str | None, Path | None]:
    scenario, record = options.scenario, options.record
    if scenario is not None and is_recording(scenario):
        if not options.resume or record:
            raise ValueError(f"{scenario} is a recording; go on with it by `serve --resume FILE`")
        return None, Path(scenario)
    if options.resume and record is None:
        cause = f"{scenario} is not a recording" if scenario else "--resume needs a recording"
        raise ValueError(f"{cause}; use `serve --resume FILE`, or add --record FILE to a scenario")
    if scenario is None and not options.resume:
        raise ValueError("name a scenario: `sprayice serve SCENARIO`")
    if record and not options.resume and record.is_file() and record.stat().st_size:
        raise ValueError(f"{record} exists; go on with it by --resume, or record to another file")
    return scenario, record


def _resume(contents: Survey, fleet: Fleet | None) -> tuple[Exercise, Repeats]:
    if fleet is not None and not is_fleet(fleet, contents.first_fleet, contents.blobs):
        raise ValueError(
            f"{contents.path} was recorded with another ship ({', '.join(contents.first_fleet)}), "
            "or the ship's file has changed; to go on with the ships in the recording, "
            f"use `serve --resume {contents.path}`"
        )
    repeats = Repeats(contents.require_checkpoint()["repeats"])
    exercise = restore(contents, repeats.remember)
    exercise.world.note("The server had stopped. Resumed from the recording")
    _log.info("%s: resumed at %s", contents.path, clock_time(exercise.world.time_s))
    return exercise, repeats


def _open_exercise(
    options: Options, scenario: str | None, contents: Survey | None, library: Library
) -> tuple[Exercise, Repeats]:
    if scenario is None:
        if any(
            (options.ships, options.copies > 1, options.weather, options.route, options.loading)
        ):
            raise ValueError(
                "a recording brings its own ships and weather; leave those options out"
            )
        assert contents is not None
        return _resume(contents, None)
    base = on_route(load_scenario(library.source("scenario", scenario)), options.route)
    script = Script(base, weather := options.weather(base) if options.weather else None)
    fleet = choose_fleet(script.base, options.ships, options.copies, options.loading, library)
    if contents and contents.checkpoint:
        return _resume(contents, fleet)
    if options.resume:
        _log.warning("%s: nothing to resume; starting the scenario", options.record)
    for remark in (*script.scenario.warnings, *(weather.notes if weather else ())):
        _log.warning("%s", remark)
    keeps_fleet = bool(options.ships) or options.copies > 1
    return Exercise.start(World.start(script, fleet), keeps_fleet), Repeats()


def _set_clock(exercise: Exercise, options: Options, contents: Survey | None) -> str:
    recorded = contents.checkpoint["clock"] if contents and contents.checkpoint else "wall"
    clock = options.clock or recorded
    if clock == "host" and options.rate not in (None, 1):
        raise ValueError("--rate needs the wall clock; a host compresses time with longer steps")
    exercise.limit_rate()
    rate = (
        1 if clock == "host" else exercise.settings.rate if options.rate is None else options.rate
    )
    apply(
        exercise,
        {"op": "clock", "rate": rate, "paused": options.paused or exercise.settings.paused},
    )
    return clock


def _set_aside_torn_tail(writer: Writer, contents: Survey) -> None:
    if contents.unread_bytes:
        kept = writer.cut(contents.end)
        where = f"they were moved to {kept}" if kept else "they stay in the file, and are skipped"
        count = contents.unread_bytes
        _log.warning("%s: the last %d bytes are torn or damaged; %s", writer.path, count, where)


def _stop_on_signals(server: Server) -> None:
    def stop(*_: object) -> None:
        if server.stopping.is_set():
            # Asked twice. Python's own exit would wait for every thread, and a load may take a
            # minute. The recording already has every change.
            os._exit(_INTERRUPTED)
        server.stopping.set()

    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), stop)


def serve(options: Options) -> None:
    """Run a server until it is told to stop. Prints one line when it is ready."""
    scenario, record = _scenario_and_recording(options)
    library = Library(options.library)
    with ExitStack() as stack:
        sockets = stack.enter_context(
            Sockets(options.bind, options.pub, options.keys, options.insecure)
        )
        writer = contents = recorder = None
        if record and options.resume and (scenario is None or record.is_file()):
            # Lock before reading, or a server that is still running could add to it meanwhile.
            writer = stack.enter_context(Writer(record)) if record.is_file() else None
            contents = scan(record)
            for warning in contents.warnings:
                _log.warning("%s", warning)
        exercise, repeats = _open_exercise(options, scenario, contents, library)
        exercise.library, exercise.settings.releases_gradually = library, True
        exercise.settings.lesson = options.lesson
        prepare_ice(exercise.world.script.base, exercise.world.fleet, exercise.world.time_s)
        clock = _set_clock(exercise, options, contents)
        if record:
            writer = writer or stack.enter_context(Writer(record))
            if contents:
                _set_aside_torn_tail(writer, contents)
            blob_ids = set(contents.blobs if contents else ())
            recorder = Recorder(writer, exercise, repeats.dump, clock, blob_ids)
            stack.callback(recorder.close)
        del contents
        service = Service(
            exercise, clock, sockets.pub_address, options.stale_after_s, repeats, recorder
        )
        server = Server(service, sockets)
        _stop_on_signals(server)
        gc.freeze()  # so that no collection walks the compiler's objects during a tick
        gc.enable()
        sys.setswitchinterval(_SWITCH_S)
        print(f"ready bind={sockets.address} pub={sockets.pub_address} clock={clock}", flush=True)
        server.run()
        if recorder:
            recorder.conclude()
    _log.info("stopped at %s", clock_time(exercise.world.time_s))
