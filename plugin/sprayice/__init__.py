"""Ship icing, stability and motion for bridge simulators.

`Simulation` and `study` are the whole public Python interface. Every submodule is internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sprayice.simulation import Simulation
    from sprayice.studies.running import study

__all__ = ["Simulation", "__version__", "study"]
__version__ = "0.3.0"


def __getattr__(name: str) -> object:
    # On demand, so that commands which are only clients start without numba.
    if name == "Simulation":
        from sprayice.simulation import Simulation

        return Simulation
    if name == "study":
        from sprayice.studies.running import study

        return study
    raise AttributeError(f"module 'sprayice' has no attribute {name!r}")
