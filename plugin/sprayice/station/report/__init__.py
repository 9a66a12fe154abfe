"""The protocol's debrief as one HTML file, with nothing to fetch."""

from sprayice.files.export import clock_time
from sprayice.station.report import marks, summary, timeline
from sprayice.station.report.markup import Markup, tag
from sprayice.station.report.moments import deciding_moments, moments_list
from sprayice.station.report.page import CAUTION, PALETTE_CSS, page
from sprayice.station.report.picture import IcePicture
from sprayice.station.report.plots import Plots
from sprayice.station.report.replay import replay
from sprayice.station.report.track import track
from sprayice_protocol.messages import Message


def _section(title: str, *content: object) -> Markup | None:
    return tag("section", tag("h2", title), content) if any(content) else None


def _folded(title: str, *content: object) -> Markup | None:
    details = tag("details", tag("summary", tag("h2", title)), content)
    return tag("section", details) if any(content) else None


def _facts(debrief: Message, own: Message) -> str:
    scenario, last_attempt = debrief["scenario"], debrief["results"][-1]["attempt"]
    facts = [
        own["trainee_name"] and f"Trainee: {own['trainee_name']}",
        f"Ship: {own['ship']}",
        last_attempt > 1 and f"Attempt {own['attempt']} of {last_attempt}",
        f"Duration: {clock_time(own['time_s'])}",
        scenario["weather"] and f"Weather: {scenario['weather']}",
    ]
    return " · ".join(filter(None, facts))


def _first_page(debrief: Message, title: str) -> Markup:
    """What a trainee takes home."""
    own, aim = marks.own_result(debrief), debrief["scenario"]["aim"]
    moments = deciding_moments(debrief, own)
    heading = tag("div", tag("p.note", "Debrief"), tag("h1", title), tag("p", _facts(debrief, own)))
    return tag(
        "div.first-page",
        tag(
            "section",
            tag("header", heading, summary.outcome(debrief["outputs"])),
            [tag("p.damage", warning) for warning in debrief.get("warnings", ())],
            aim and tag("p.aim", tag("b", "Aim. "), aim),
            summary.final_figures(debrief),
            summary.capsize_note(debrief),
        ),
        _section(
            "What decided it",
            bool(moments)
            and tag("div.pairs", track(debrief, moments), moments_list(debrief, moments)),
        ),
        _section("Objectives", marks.objectives_table(own)),
        _section("The instructor's remarks", marks.remarks(own)),
        _section("Attempts side by side", marks.attempts(debrief)),
    )


def render(debrief: Message) -> str:
    debrief = debrief | {"log": timeline.without_clock(debrief["log"])}
    scenario, ship = debrief["scenario"], debrief["ship"]
    title = scenario["title"] or scenario["name"]
    models = ", ".join(f"{name} {value}" for name, value in ship["parameters"].items())
    picture, plots = IcePicture(debrief, PALETTE_CSS), Plots(debrief)
    views = picture.view(48, "From the starboard bow"), picture.view(-48, "From the port bow")
    return page(
        f"Debrief: {title}",
        _first_page(debrief, title),
        _section("All runs side by side", marks.comparison(debrief)),
        replay(
            debrief,
            _section("Ice and stability", tag("div.pairs", plots.stability())),
            _section("Weather, heading and speed", tag("div.pairs", plots.conditions())),
            _section("Timeline", timeline.strip(debrief)),
        ),
        _folded(
            "The ice at the end",
            tag("div.pairs", views),
            tag("div.under", summary.ice_by_part(debrief), picture.legend()),
        ),
        _folded(
            "Stability at the end",
            tag("div.pairs", plots.gz(), summary.criteria_table(debrief)),
            summary.outfit(debrief),
        ),
        _folded("Briefing", scenario["briefing"] and tag("p.prose", scenario["briefing"])),
        _folded("Log", timeline.log_table(debrief["log"])),
        tag("footer.note", f"Times are hours and minutes from the start. Models: {models}. "),
        tag("footer.note", CAUTION),
    )
