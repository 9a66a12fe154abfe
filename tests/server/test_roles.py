import json
from contextlib import ExitStack

import pytest

from sprayice.server.keys import AllowedKeys, make_keys
from sprayice.server.launch import ServerProcess
from sprayice.server.roles import permit
from sprayice_protocol import Client, RequestError
from sprayice_protocol.keys import ROLES, read_keys
from sprayice_protocol.messages import OPERATIONS

READING = {"hello", "get", "state", "status", "history", "debrief", "fleet", "chart"}


def allowed_operations(role):
    allowed = set()
    for op in OPERATIONS:
        try:
            permit(role, {"op": op})
            allowed.add(op)
        except RequestError as error:
            assert error.code == "forbidden"
    return allowed


def test_what_each_role_may_ask_for():
    assert allowed_operations("display") == READING
    assert allowed_operations("host") == READING | {"set", "step", "acknowledge"}
    assert allowed_operations("instructor") == set(OPERATIONS)
    assert allowed_operations("") == set()


def test_a_server_holds_each_key_to_its_role(gale, tmp_path, sprayice_command):
    assert "role: host" in sprayice_command("keys", tmp_path, "host", "--role", "host").stdout
    for name, role in (("instructor",) * 2, ("display",) * 2, ("released", "display")):
        make_keys(tmp_path, [name], role)
    admission = tmp_path / "allowed" / "released.pub"
    (public,) = read_keys(admission, "public")
    admission.write_text(json.dumps({"format": 1, "public": public.decode()}))
    with ExitStack() as stack:
        server = stack.enter_context(ServerProcess(gale, "--clock", "host", "--keys", tmp_path))
        host, instructor, display, released = (
            stack.enter_context(
                Client(server.address, key=tmp_path / "clients" / f"{name}.key", timeout_s=60)
            )
            for name in (*ROLES, "released")
        )
        assert host.step(2, {"heading_deg": 20})["time_s"] == 2
        instructor.request("override", inputs={"air_temp_c": -21})
        before = display.request("state")
        for client, op, fields in (
            (host, "override", {"inputs": {"air_temp_c": 5}}),
            (host, "release", {}),
            (host, "clock", {"paused": True}),
            (host, "add_ice", {"mass_kg": 500}),
            (display, "step", {}),
            (display, "release", {"owner": "host"}),
        ):
            with pytest.raises(RequestError, match=f"{op} needs a key with the role") as refusal:
                client.request(op, **fields)
            assert refusal.value.code == "forbidden"
        after = display.request("state")
        assert all(after[key] == before[key] for key in ("inputs", "outputs", "owners", "paused"))
        host.request("release", owner="host")
        owners = display.request("state")["owners"]
        assert (owners["heading_deg"], owners["air_temp_c"]) == ("scenario", "instructor")
        released.request("add_ice", mass_kg=500)
        assert released.step()["time_s"] == 3


@pytest.mark.parametrize("role", [{"role": "captain"}, {"role": ["host"]}, {}])
def test_an_admission_with_a_broken_role_gives_no_rights(tmp_path, role):
    make_keys(tmp_path, ["a"], "host")
    allowed, path = AllowedKeys(tmp_path), tmp_path / "allowed" / "a.pub"
    (key,) = read_keys(path, "public")
    assert allowed.role_of(key) == "host"
    path.write_text(json.dumps({"format": 2, "public": key.decode(), **role}))
    assert allowed.role_of(key) is None
    with pytest.raises(ValueError, match=r"a\.pub: unknown role"):
        AllowedKeys(tmp_path)


def test_a_mistyped_role_makes_no_key(tmp_path):
    with pytest.raises(ValueError, match="did you mean 'display'"):
        make_keys(tmp_path, ["a"], "dispaly")
    assert not list(tmp_path.iterdir())
