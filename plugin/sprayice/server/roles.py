"""What the holder of a key may ask for."""

from sprayice.exercise.operations import OPERATIONS
from sprayice_protocol.keys import DISPLAY, HOST, INSTRUCTOR
from sprayice_protocol.messages import Message, RequestError

_RANKS = {DISPLAY: 0, HOST: 1, INSTRUCTOR: 2}


def permit(role: str, request: Message) -> None:
    """Raises RequestError if a key with this role may not make a well-formed request."""
    op = request["op"]
    least = HOST if op == "release" and request.get("owner") == HOST else OPERATIONS[op].role
    if _RANKS.get(role, -1) < _RANKS[least]:
        needed = "host or instructor" if least == HOST else INSTRUCTOR
        cause = f"{op} needs a key with the role {needed}; this one has {role}"
        raise RequestError("forbidden", cause)
