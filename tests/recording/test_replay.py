"""Random lessons. The replay, a resume after a kill and an exact look-ahead equal the run."""

import random

import pytest

from sprayice.recording.file import Writer
from sprayice.recording.recorder import Recorder
from sprayice.recording.replay import replay, restore
from sprayice.recording.survey import scan
from sprayice.server.answers import Service
from sprayice_protocol import INPUTS, RequestError

FILES = [
    b"time (h),wind speed (m/s)\n0,9\n1,20\n",
    b"time (h),wave height (m),air temp (C)\n0,3,-5\n0.02,1,-20\n1,4,-9\n",
]
STEERING = ["heading_deg", "helm_deg", "speed_ms", "telegraph"]
BY_SHIP = [name for name in INPUTS if name.startswith(("pump_", "extra_", "jettison_part"))]
TRAINEES = ["heading_deg", "helm_deg", "telegraph"]
REFUSALS = [("rewind", "bad_input"), ("plan", "bad_input"), ("order", "forbidden")]


def any_value(chance, row):
    if row.default is None and chance.random() < 0.3:
        return None
    if row.kind != "real":
        return chance.randrange(2)
    return chance.choice([row.low, row.high, chance.uniform(row.low, row.high), row.default or 1])


def any_event(chance, time_s):
    ramp = {"ramp_min": chance.choice([0.2, 2]), "step_s": chance.choice([1, 7])}
    names = chance.sample(["heading_deg", "speed_ms", "wind_speed_ms", "deice_rate_kg_h"], 2)
    what = [
        {"ice": {"mass_kg": chance.choice([50, 9000]), "wind_off_bow_deg": 60}},
        {"weight": {"mass_kg": 9000, "y_m": chance.choice([-3, 3]), "z_m": 4}},
        {"set": {name: chance.uniform(0, 6) for name in names}} | ramp,
        {"set": {"helm_deg": chance.uniform(-20, 20)}},
    ]
    return {"at_min": time_s / 60 + chance.uniform(0, 2)} | chance.choice(what)


def any_request(chance, scenario, time_s):
    names = chance.sample([name for name in INPUTS if name not in BY_SHIP], 2)
    names += chance.sample(STEERING, chance.randrange(3))
    inputs = {name: any_value(chance, INPUTS[name]) for name in names}
    point = {"name": chance.choice("ab")}
    common = [
        ("step", {"dt_s": chance.choice([0, 0.3, 1, 25]), "inputs": inputs}),
        ("set", {"inputs": inputs}),
        ("override", {"inputs": inputs, "ramp_s": chance.choice([0, 0.2, 40])}),
        ("release", {"inputs": names, "owner": chance.choice(["host", "instructor"])}),
        ("order", {"inputs": {name: inputs[name] for name in inputs if name in TRAINEES}}),
        ("state", {}),
        ("fleet", {}),
    ]
    rare = [
        ("release", {}),
        ("save", point),
        ("rewind", point),
        ("add_ice", {"mass_kg": 500}),
        ("rewind", {"name": "Start"}),
        ("add_weight", {"mass_kg": 300, "z_m": 5}),
        ("message", {"text": "Gale warning"}),
        *[("plan", {"event": any_event(chance, time_s)})] * 4,
        ("remark", {"text": "Late"}),
        ("plan", {"objectives": [{"kind": "limit", "output": "gm_m", "at_least": 0.5}]}),
        ("acknowledge", {}),
        ("clock", {"paused": chance.random() < 0.2}),
        ("load_weather", {"data": chance.choice(FILES)}),
        ("load", {"data": scenario}),
    ]
    return chance.choice(common if chance.random() < 0.7 else rare)


def check_look_ahead(desk, all_of):
    """It also shows that time may pass in one step or in many."""
    desk("clock", paused=False)
    from_s, raised = desk.world.time_s, {alert["name"] for alert in desk("state")["alerts"]}
    ahead = desk("look_ahead", horizon_s=130, follow_scenario=True, exact=True)
    at_once = type(desk.world).load(desk.world.dump())
    at_once.advance(ahead["reached_s"])
    until_s = dict.fromkeys(raised, 0)
    for _ in range(int(ahead["reached_s"])):
        desk.service.own_change({"op": "tick", "dt_s": 1})
        for name in desk.world.first.alerts.active:
            until_s.setdefault(name, desk.world.time_s - from_s)
    assert ahead["until_s"] == {name: until_s.get(name) for name in ahead["until_s"]}
    assert ahead["trends"]["ice_mass_kg"][-1] == desk("get")["outputs"]["ice_mass_kg"]
    assert all_of(at_once) == all_of(desk.world)


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(n, marks=pytest.mark.slow) for n in range(3, 30))]
)
def test_a_random_lesson(make_desk, gale, tmp_path, all_of, seed):
    chance, boat = random.Random(seed), gale.with_name("boat.toml")
    desk = make_desk(ships=[f"one={boat}", f"two={boat}"])
    with Writer(tmp_path / "random.rec") as writer:
        recorder = Recorder(writer, desk.exercise, list, "host", set())
        desk.service.recorder = recorder
        desk("trainee", allow=["helm", "telegraph"])
        desk("sign_on", name="Alfa")
        for count in range(1, 301):
            op, fields = any_request(chance, gale.read_bytes(), desk.world.time_s)
            try:
                desk(op, ship=chance.choice(["one", "two"]), **fields)
            except RequestError as refusal:
                assert (op, refusal.code) in REFUSALS, refusal
            if count % 30 == 0:
                check_look_ahead(desk, all_of)
                resumed = restore(scan(writer.path))
                assert all_of(resumed.world) == all_of(desk.world)
                assert resumed.settings == desk.exercise.settings
                assert [a.results for a in resumed.attempts] == [
                    a.results for a in desk.exercise.attempts
                ]
                if count == 150:  # a kill: the lesson goes on from the file alone
                    recorder.close()
                    recorder = Recorder(writer, resumed, list, "host", set())
                    desk.exercise, desk.service = resumed, Service(resumed, recorder=recorder)
                else:
                    recorder.checkpoint()
        recorder.close()
    done = replay(scan(writer.path))
    assert (done.checkpoints, done.taken_on_trust, done.differs_at_s) == (9, 0, None)
    assert all_of(done.exercise.world) == all_of(desk.world)
    one, two = (desk("state", ship=name) for name in ("one", "two"))
    for name in ("air_temp_c", "wind_speed_ms", "wave_height_m"):
        assert one["owners"][name] == two["owners"][name]
        assert one["inputs"][name] == two["inputs"][name]


def test_ships_that_are_stepped_in_threads_come_out_the_same(make_desk, gale, monkeypatch):
    moments = []
    for least in (0, 10**9):
        monkeypatch.setattr("sprayice.exercise.fleet._LEAST_SHARED_WORK", least)
        desk = make_desk(ships=[f"{n}={gale.with_name('boat.toml')}" for n in range(9)])
        for n in range(9):
            desk("step", ship=str(n), dt_s=20, inputs={"heading_deg": 40 * n})
        moments.append(desk.world.dump().data)
    assert moments[0] == moments[1]


def test_a_checkpoint_just_after_a_weight_is_set_is_met(desk, tmp_path):
    with Writer(tmp_path / "a.rec") as writer:
        recorder = desk.service.recorder = Recorder(writer, desk.exercise, list, "host", set())
        desk("step")
        desk("set", inputs={"extra_weight_kg": 500})
        recorder.checkpoint()
        recorder.close()
    done = replay(scan(writer.path))
    assert (done.checkpoints, done.differs_at_s) == (1, None)
