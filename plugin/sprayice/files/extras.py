"""Libraries that only some kinds of file need."""

from importlib.util import find_spec


def is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ImportError:
        return False


def need_weather_extra(source: str, kind: str, *modules: str) -> None:
    for module in modules:
        if not is_installed(module):
            raise ValueError(
                f"{source}: {kind} needs {module}: install sprayice with the extra [weather]"
            )
