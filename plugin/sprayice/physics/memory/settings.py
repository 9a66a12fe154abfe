"""The settings record: a run's parameters, and the constants that validation may change."""

from sprayice.physics.memory.table_records import Parameters
from sprayice_protocol.variables import MOTION_SAMPLES


class Settings(Parameters):
    """Validation changes these to fit them, or to repeat a source's own assumptions."""

    # Fitted, for all ships: see docs/validation.md.
    spray_scale: float = 3.5e-5  # the share of ρ σv that the wind takes up as spray
    spray_throw: float = 1.0  # c: the speed of the thrown water, over σv
    plate_wind_share: float = 0.7  # the wind over her decks and walls, over the free wind
    # Not fitted.
    mist_share: float = 0.2  # fine drops, on the mass of the coarse ones; an estimate
    plate_roughness: float = 2.0  # on the smooth heat transfer (Chung 1995, 4.8)
    tube_roughness: float = 1.44  # likewise (Narten 1985, as Chung gives it)
    warm_film: float = 1.0  # 0: the film leaves every tick at its freezing point, as in Chung
    substeps: float = float(MOTION_SAMPLES)  # a multiple of the samples, up to MAX_SUBSTEPS


TUNING: dict[str, float] = {name: getattr(Settings, name) for name in Settings.__annotations__}
