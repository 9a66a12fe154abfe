"""For programs that import these from here. Studies need them, so they live a layer down."""

from sprayice.studies.icing_forecast import (
    CLASS_STARTS,
    CLASSES,
    Icing,
    Spell,
    forecast_icing,
    longest_bridged_s,
)

__all__ = ["CLASSES", "CLASS_STARTS", "Icing", "Spell", "forecast_icing", "longest_bridged_s"]
