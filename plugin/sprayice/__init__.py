"""Ship icing, stability and motion for bridge simulators.

`Simulation` is the whole public Python interface. Every submodule is internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sprayice.simulation import Simulation

__all__ = ["Simulation", "__version__"]
__version__ = "0.3.0"


def __getattr__(name: str) -> object:
    # On demand, so that commands which are only clients start without numba.
    if name == "Simulation":
        from sprayice.simulation import Simulation

        return Simulation
    raise AttributeError(f"module 'sprayice' has no attribute {name!r}")
