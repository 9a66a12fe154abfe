"""The weather deck and its bulwarks."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import find_objects, label, median_filter

from sprayice.models3d.lines import corners_of, rounded
from sprayice.models3d.rays import Caster, Views, Y, Z
from sprayice.ships.parts import Deck, Plate
from sprayice.ships.topsides.elements import Floats

MAIN_DECK = "main deck"
_MOST_LEVELS = 7
_LOWEST_HOUSE_M, _HIGHEST_POOP_M = 1.2, 3.5
_LOWEST_BULWARK_M = 0.35
_OUTER_LANES = np.outer((1, -1), np.linspace(0.5, 0.99, 25)).ravel()  # of the half-breadth


class Sheer(NamedTuple):
    """The ship's side at each station, from stern to stem."""

    x_m: Floats
    deck_z_m: Floats
    deck_half_m: Floats
    top_z_m: Floats  # of the bulwark, or of the deck if there is none
    top_half_m: Floats

    def at(self, x_m: Floats) -> "Sheer":
        return Sheer(x_m, *(np.interp(x_m, self.x_m, row) for row in self[1:]))


def _smooth(values: Floats, count: int = 5) -> Floats:
    return median_filter(values, count, mode="nearest")


def _side_decks(caster: Caster, views: Views, water_m: float) -> tuple[Floats, Floats]:
    """The stations with a level surface near the side, and the lowest that is wide enough."""
    x_m, y_m, _ = views.places_m
    half_m = ((views.seen_m[Z, 1] > water_m) * np.abs(y_m)).max(axis=1) + views.cell_m / 2
    z_m, face = caster.view(Z, 1, x_m, np.outer(half_m, _OUTER_LANES))
    is_floor = (np.abs(caster.normals[face, Z]) > 0.85) & (z_m > water_m + 0.05)
    lowest_m = np.sort(np.where(is_floor, z_m, np.inf), axis=1)[:, len(_OUTER_LANES) // 5]
    found = np.isfinite(lowest_m)
    if found.sum() < len(x_m) / 4:
        raise ValueError("she has no deck above the water: is the draught right?")
    return x_m[found], _smooth(lowest_m[found])


def _under_houses(z_m: Floats, length_m: float) -> Floats:
    """A deck is lowest somewhere, and rises toward the ends. What stands above that is a house."""
    end = len(z_m) // 25
    inner_m = np.pad(z_m[end : len(z_m) - end], end, mode="edge")
    astern_m, ahead_m = np.minimum.accumulate(inner_m), np.minimum.accumulate(inner_m[::-1])[::-1]
    is_poop = astern_m - ahead_m < _HIGHEST_POOP_M * max(1, length_m / 120)
    floor_m = np.where(is_poop, np.maximum(astern_m, ahead_m), ahead_m)
    return np.where(np.abs(z_m - floor_m) < _LOWEST_HOUSE_M, z_m, floor_m)


def _half_breadths_m(caster: Caster, x_m: Floats, z_m: Floats) -> Floats:
    port_m, starboard_m = (caster.view(Y, side, x_m, z_m)[0] for side in (1, -1))
    return np.nan_to_num(port_m - starboard_m) / 2


def find_sheer(caster: Caster, views: Views, water_m: float, length_m: float) -> Sheer:
    x_m, seen_z_m = _side_decks(caster, views, water_m)
    z_m = _under_houses(seen_z_m, length_m)
    half_m = _half_breadths_m(caster, x_m, z_m[:, None] - (0.031, 0.13, 0.31)).max(axis=1)
    has_side = half_m > 0.01
    if has_side.sum() < len(x_m) / 2:
        raise ValueError("this is no ship: there is no hull under its deck")
    x_m, z_m, seen_z_m, half_m = (row[has_side] for row in (x_m, z_m, seen_z_m, half_m))
    half_m = _smooth(half_m)

    # A bulwark goes on upward from the side, though freeing ports may pierce it.
    rises_m = np.arange(0.073, 2.5 + 0.012 * length_m, 0.05)
    above_m = _half_breadths_m(caster, x_m, z_m[:, None] + rises_m)
    at_side = above_m > np.maximum(0.93 * half_m[:, None] - 0.15, 0.01)
    is_wall = at_side & (np.cumsum(at_side, axis=1) > 0.65 * np.arange(1, len(rises_m) + 1))
    top = len(rises_m) - 1 - is_wall[:, ::-1].argmax(axis=1)
    has_wall = (top < len(rises_m) - 1) & (z_m == seen_z_m)
    rise_m = _smooth(has_wall * (rises_m[top] + 0.025), 7)
    rise_m *= rise_m > _LOWEST_BULWARK_M
    top_half_m = _smooth(
        np.where(has_wall & (rise_m > 0), above_m[np.arange(len(top)), top], half_m)
    )
    x_m[[0, -1]] += np.array([-0.5, 0.5]) * views.cell_m
    return Sheer(x_m, z_m, half_m, z_m + rise_m, top_half_m)


def _levels(z_m: Floats, length_m: float) -> list[int]:
    """Where to cut the deck into level pieces. The two most alike are joined, again and again."""
    cuts, sums_m = np.arange(len(z_m) + 1), np.append(0, np.cumsum(z_m))
    worth_m2 = 0.08 * len(z_m) * (0.1 + 0.003 * length_m) ** 2
    while len(cuts) > 2:
        counts = np.diff(cuts)
        steps_m = np.diff(np.diff(sums_m[cuts]) / counts).round(3)
        loss_m2 = steps_m**2 * counts[:-1] * counts[1:] / (counts[:-1] + counts[1:])
        loss_m2[np.minimum(counts[:-1], counts[1:]) < 3] *= 1e-6
        if loss_m2.min() > worth_m2 and len(counts) <= _MOST_LEVELS:
            break
        cuts = np.delete(cuts, loss_m2.argmin() + 1)
    return cuts.tolist()


def find_decks(sheer: Sheer, length_m: float) -> list[Deck]:
    """From stern to stem. All but the lowest are buoyant, because the hull reaches up to them."""
    pieces = list(pairwise(_levels(sheer.deck_z_m, length_m)))
    heights_m = [rounded(np.median(sheer.deck_z_m[first:last])) for first, last in pieces]
    main = int(np.argmax([last - first for first, last in pieces]))
    joints_m = np.concatenate([sheer.x_m[:1], (sheer.x_m[1:] + sheer.x_m[:-1]) / 2, sheer.x_m[-1:]])
    decks = []
    for number, (first, last) in enumerate(pieces):
        line_m = np.column_stack([sheer.x_m, sheer.deck_half_m])[first:last]
        line_m[[0, -1], 0] = joints_m[[first, last]]
        decks.append(
            Deck(
                kind="deck",
                name=MAIN_DECK if number == main else "foredeck" if number > main else "after deck",
                z_m=heights_m[number],
                outline_m=rounded(line_m[corners_of(line_m, 0.05 + 0.002 * length_m)]),
                buoyant=heights_m[number] > min(heights_m),
            )
        )
    return decks


def deck_z_m(decks: list[Deck], x_m: Floats) -> Floats:
    joints_m = [deck.outline_m[0][0] for deck in decks[1:]]
    return np.array([deck.z_m for deck in decks])[np.searchsorted(joints_m, x_m)]


def find_bulwarks(sheer: Sheer, length_m: float) -> list[Plate]:
    plates = []
    for (run,) in find_objects(label(sheer.top_z_m > sheer.deck_z_m)[0]):
        top_m = np.column_stack([sheer.x_m, sheer.top_half_m, sheer.top_z_m])[run]
        foot_m = np.column_stack([sheer.x_m, sheer.deck_half_m, sheer.deck_z_m])[run]
        for aft, fore in pairwise(corners_of(np.hstack([top_m, foot_m]), 0.15 + 0.006 * length_m)):
            if np.linalg.norm(top_m[fore, :2] - top_m[aft, :2]) > 0.015 * length_m:
                corners_m = rounded([top_m[aft], top_m[fore], foot_m[fore], foot_m[aft]])
                plates.append(
                    Plate(kind="plate", name="bulwarks", corners_m=corners_m, mirror=True)
                )
    return plates
