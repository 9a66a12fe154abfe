"""Published cases and their scoring."""

from collections.abc import Callable

from sprayice.validation import (
    chung_icing,
    chung_stability,
    formulas,
    ice_trials,
    manoeuvres,
    observations,
    wind_tunnel,
)
from sprayice.validation.scoring import Case

CASES: dict[str, Callable[[], Case]] = {
    "yubari-voyage": observations.yubari_voyage,
    "voyage-range": observations.voyage_range,
    "observed-rates": observations.observed_rates,
    "unseen-rates": observations.unseen_rates,
    "wind-tunnel": wind_tunnel.wind_tunnel,
    "sea-state": formulas.sea_state,
    "steady": formulas.steady,
    "overland": formulas.overland,
    "chung-spray": chung_icing.spray,
    "chung-ice": chung_icing.smooth_ice,
    "chung-ice-warm-film": chung_icing.smooth_ice_warm_film,
    "blue-mist": chung_icing.blue_mist,
    "zandberg-statics": chung_stability.statics,
    "zandberg-motion": chung_stability.motion,
    "katmai-bay": ice_trials.katmai_bay,
    "kvlcc2": manoeuvres.kvlcc2,
    "manoeuvring-standards": manoeuvres.standards,
    "leeway": manoeuvres.leeway,
}
