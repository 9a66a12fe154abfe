"""The two web applications. The trainee's can only take a ship's watch, and give her orders."""

import asyncio
import base64
import json
import mimetypes
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from time import perf_counter

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import (
    FileResponse,
    JSONResponse,
    PlainTextResponse,
    RedirectResponse,
    Response,
)
from starlette.routing import BaseRoute, Mount, Route, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket, WebSocketDisconnect

from sprayice.station import exports, report, trainee
from sprayice.station.feed import Feed, Link
from sprayice.station.hub import Hub
from sprayice.station.report.briefing import render_briefing
from sprayice.station.report.page import POLICY
from sprayice_protocol.messages import LIMITS, OPERATIONS, VERSION, Message, check_request

_STATIC = Path(__file__).with_name("static")
_LONGEST_BODY = LIMITS["message_bytes"] * 4 // 3  # files come as base64
_LONGEST_TRAINEE_BODY = 4096
_QUICK_S, _SLOW_S = 10.0, 120.0
_QUESTIONS = ("look_ahead", "icing_polar", "export", "chart")
# The instructor's page may ask for all but these: a host's, a trainee's, and what its feed brings.
_IN_FEED = ("get", "hello", "state", "status", "history", "fleet", "debrief")
_RELAYED = [op for op in OPERATIONS if op not in ("set", "step", "order", "report", *_IN_FEED)]
_QUICK = ("override", "release", "clock", "acknowledge", "sign_on", "order", "message", "remark")
_TRAINEE_FIELDS = {
    "sign_on": ("name",),
    "order": ("inputs",),
    "report": ("to", "text", "output", "value"),
}
_DISPLAY_FIELDS = {"chart": ("latitude_deg", "longitude_deg", "range_nmi")}
_ALONE_FIELDS = {"clock": ("paused", "rate"), "load": ("scenario",), "rewind": ("name",)}

mimetypes.add_type("text/javascript", ".js")  # the Windows registry often says text/plain


def _display(hub: Hub, page: str, is_instructor: bool) -> list[BaseRoute]:
    link = hub.link

    async def pump(socket: WebSocket, closed: asyncio.Future) -> None:
        seat = trainee.seat_of(socket.query_params.get("seat"))
        feed = Feed(socket.query_params.get("ship"), seat, is_instructor, link.is_alone)
        while not closed.done():
            text = await asyncio.wrap_future(hub.next_text(feed))
            if not closed.done():
                await socket.send_text(text)

    async def stream(socket: WebSocket) -> None:
        await socket.accept()
        # The feed is one way: whatever comes from the page ends it.
        closed = asyncio.ensure_future(socket.receive())
        link.viewers += 1
        try:
            with suppress(WebSocketDisconnect):
                await pump(socket, closed)
                if closed.result()["type"] != "websocket.disconnect":
                    await socket.close()
        finally:
            link.viewers -= 1
            closed.cancel()

    return [
        Route("/", lambda _: FileResponse(_STATIC / page)),
        WebSocketRoute("/feed", stream),
        _download(link, "/briefing", "hello", render_briefing, "text/html"),
        Mount("/static", StaticFiles(directory=_STATIC)),
    ]


def _instructors(fields: Message, _: Request) -> Message:
    if fields["op"] not in _RELAYED:
        raise ValueError(f"the station relays only {', '.join(_RELAYED)}")
    check_request(fields | {"v": VERSION})
    if "data" in fields:
        fields["data"] = base64.b64decode(fields["data"], validate=True)
    for name, data in fields.get("files", {}).items():
        fields["files"][name] = base64.b64decode(str(data), validate=True)
    return fields


def _trainees(is_alone: bool, fields: Message, request: Request) -> Message:
    """The server checks the seat against the ship, and the inputs against what is allowed."""
    by_op = _TRAINEE_FIELDS | _DISPLAY_FIELDS | (_ALONE_FIELDS if is_alone else {})
    allowed = by_op.get(fields["op"])
    seat = trainee.seat_of(request.query_params.get("seat"))
    if allowed is None or not fields.keys() <= {"op", "ship", *allowed} or seat is None:
        raise ValueError(
            "a trainee's page may only take a ship's watch, and give orders to that ship"
        )
    check_request(fields | {"v": VERSION})
    return fields | {"seat": seat} if fields["op"] in _TRAINEE_FIELDS else fields


def _relay(
    link: Link, path: str, longest: int, vet: Callable[[Message, Request], Message]
) -> Route:
    def relay(body: bytes, request: Request) -> Message:
        fields = json.loads(body)
        if not (isinstance(fields, dict) and isinstance(fields.get("op"), str)):
            raise ValueError("the station relays only a map with an op")
        fields = vet(fields, request)
        with link.client(_QUICK_S if fields["op"] in _QUICK else _SLOW_S) as client:
            reply = client.request(**fields)
        if fields["op"] not in _QUESTIONS:
            link.ordered_s = perf_counter()
        return reply | ({"data": reply["data"].decode()} if "data" in reply else {})

    async def respond(request: Request) -> Response:
        body = bytearray()
        try:
            async for chunk in request.stream():
                body += chunk
                if len(body) > longest:
                    raise ValueError(f"it is too large; the limit is {longest * 3 // 4:,} bytes")
            return JSONResponse(await run_in_threadpool(relay, bytes(body), request))
        except (ValueError, OverflowError, RecursionError, TimeoutError) as error:
            # A refused order is an answer for whoever gave it, not a fault of the page.
            return JSONResponse({"ok": False, "error": {"message": str(error)}})

    return Route(path, respond, methods=["POST"])


def _download(
    link: Link, path: str, op: str, write: Callable[[Message], str], media_type: str
) -> Route:
    def respond(request: Request) -> Response:
        query = request.query_params
        try:
            fields: Message = {"geometry": False} if op == "hello" else {}
            if op == "debrief" and "attempt" in query:
                fields["attempt"] = int(query["attempt"])
            if op == "debrief" and "private" in query:
                fields["private"] = True
            with link.client(_QUICK_S) as client:
                reply = client.request(op, ship=query.get("ship"), **fields)
        except TimeoutError as error:
            return PlainTextResponse(str(error), 504)
        except ValueError as error:
            return PlainTextResponse(str(error), 404)
        policy = {"content-security-policy": f"{POLICY}; frame-ancestors 'none'"}
        return Response(write(reply.get(op, reply)), media_type=media_type, headers=policy)

    return Route(path, respond)


def trainee_app(hub: Hub) -> Starlette:
    link = hub.link
    act = _relay(link, "/act", _LONGEST_TRAINEE_BODY, partial(_trainees, link.is_alone))
    debrief = [_download(link, "/debrief", "debrief", report.render, "text/html")] * link.is_alone
    return Starlette(routes=[*_display(hub, "trainee.html", is_instructor=False), act, *debrief])


def instructor_app(hub: Hub, trainee_url: Callable[[str, str | None], str]) -> Starlette:
    """`trainee_url` gives the display's address for a host name and a ship."""
    link = hub.link

    def to_trainee(request: Request) -> Response:
        host, ship = request.url.hostname or "", request.query_params.get("ship")
        return RedirectResponse(trainee_url(host, ship))

    return Starlette(
        routes=[
            *_display(hub, "instructor.html", is_instructor=True),
            _relay(link, "/order", _LONGEST_BODY, _instructors),
            Route("/trainee", to_trainee),
            _download(link, "/debrief", "debrief", report.render, "text/html"),
            _download(link, "/trends.csv", "debrief", exports.trends_csv, "text/csv"),
            _download(link, "/log.csv", "debrief", exports.log_csv, "text/csv"),
            _download(link, "/marks.csv", "debrief", exports.marks_csv, "text/csv"),
        ]
    )
