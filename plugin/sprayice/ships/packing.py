"""A ship into the kernel's ship buffer."""

import numpy as np
from numpy.typing import NDArray

from sprayice.physics.memory import layout
from sprayice.physics.memory.blocks import SECTORS
from sprayice.physics.memory.fields import BLOCK, Bytes
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.layout import in_blocks
from sprayice.ships.handling import fit_rudder
from sprayice.ships.hull.hydrostatics import Hydrostatics, Mesh
from sprayice.ships.particulars import fill_hull
from sprayice.ships.spec import ShipSpec
from sprayice.ships.topsides.edge_points import fill_edge
from sprayice.ships.topsides.elements import Elements, Floats
from sprayice.ships.topsides.exposure import fill_exposure, upwind_of
from sprayice.ships.topsides.meshing import STEEP
from sprayice.ships.topsides.outline import DeckEdge
from sprayice.ships.topsides.porous import Porous, find_porous, panel_chain
from sprayice.ships.topsides.runoff import runoff_links, steepness
from sprayice.ships.well import well_rows

STACK_KG_M3 = 85.0  # a Bering Sea crab pot with its lines weighs some 340 kg


def _slope_per_m(elements: Elements) -> Floats:
    """Sine of the slope over the length that brine must run to leave the element."""
    slope = steepness(elements)
    # On a level tube it runs a quarter of the way round, where the mean slope is 2/π.
    round_per_m = (2 / np.pi) / np.maximum(np.pi / 4 * elements.diameter_m, 1e-9)
    return np.where(elements.is_tube & (slope <= STEEP), round_per_m, slope / elements.length_m)


def _fill_shapes(
    shapes: NDArray[np.void],
    hull: Hull,
    spec: ShipSpec,
    elements: Elements,
    links: NDArray[np.void],
    porous: Porous,
) -> None:
    starboard_share = elements.starboard_share
    sheds = np.where(elements.drains_to_next, 0.0, 1.0)
    sheds[links["source"]] = 0
    rows = well_rows(hull, spec, elements, starboard_share) | porous.rows
    rows |= dict(zip(("x_m", "y_m", "z_m"), elements.centre_m.T, strict=True))
    rows |= dict(
        zip(("direction_x", "direction_y", "direction_z"), elements.direction.T, strict=True)
    )
    for name in ("area_m2", "diameter_m", "two_sided", "rail_spacing_m", "drains_to_next", "part"):
        rows[name] = getattr(elements, name)
    rows |= {"length_m": elements.length_m, "face_size_m": elements.face_size_m}
    rows |= {"slope_per_m": _slope_per_m(elements), "starboard_share": starboard_share}
    rows |= {"sheds": sheds, "sheds_in_well": sheds * rows["in_well"]}
    for name, values in rows.items():
        shapes[name] = in_blocks(values)
    for name in ("length_m", "face_size_m"):  # The padding must not divide by zero.
        shapes[name][shapes[name] == 0] = 1
    bounds = np.searchsorted(links["source"], np.arange(len(shapes) + 1) * BLOCK)
    shapes["first_link"], shapes["end_link"] = bounds[:-1], bounds[1:]
    shapes["has_rails"] = shapes["rail_spacing_m"].any(axis=1)
    shapes["has_well"] = shapes["in_well"].any(axis=1)
    shapes["has_tubes"] = shapes["diameter_m"].any(axis=1)
    shapes["has_plates"] = in_blocks(~elements.is_tube).any(axis=1)
    shapes["has_stacks"] = shapes["solidity"].any(axis=1)


def _fill_stacks(hull: Hull, spec: ShipSpec, porous: Porous) -> None:
    hull.stack_count = len(porous.lattices)
    for index, (stack, low_m, cell_m, cells, _) in enumerate(porous.lattices):
        hull.stack_part[index] = spec.part_names.index(stack.name)
        usual_kg = STACK_KG_M3 * np.prod(cell_m * cells)
        hull.stack_mass_kg[index] = usual_kg if stack.mass_t is None else stack.mass_t * 1000
        hull.stack_low_m[index], hull.stack_high_m[index] = low_m, low_m + cell_m * cells
    stacks_t = hull.stack_mass_kg.sum() / 1000
    if stacks_t > spec.loading.displacement_t / 2:
        raise ValueError(
            f"the stacks weigh {stacks_t:.0f} t, over half of the displacement; check their mass_t"
        )


def pack(
    spec: ShipSpec, elements: Elements, edge: DeckEdge, mesh: Mesh, tables: Hydrostatics
) -> Bytes:
    links, blocks = runoff_links(spec, elements), -(-len(elements) // BLOCK)
    exposure_at = layout.SHAPE_BLOCKS_OFFSET + blocks * layout.SHAPE_BLOCK.itemsize
    links_at = exposure_at + SECTORS * blocks * layout.EXPOSURE_BLOCK.itemsize
    porous, panels_at = find_porous(spec, elements), links_at + links.nbytes
    panels = np.array([panel_chain(porous, elements, upwind_of(n)) for n in range(SECTORS)], "u2")
    packed = layout.aligned_zeros(panels_at + panels.nbytes)
    hull = layout.hull_record(packed)
    hull.element_count, hull.block_count, hull.link_count = (
        len(elements),
        blocks,
        len(links),
    )
    hull.screen_count, hull.panel_count = porous.screen_count, panels.shape[1]
    _fill_stacks(hull, spec, porous)
    fill_hull(hull, spec, elements, edge, tables)
    shapes = packed[layout.SHAPE_BLOCKS_OFFSET : exposure_at].view(layout.SHAPE_BLOCK)
    _fill_shapes(shapes, hull, spec, elements, links, porous)
    fill_edge(hull, edge, mesh.triangles_m)
    exposure = packed[exposure_at:links_at].view(layout.EXPOSURE_BLOCK).reshape(SECTORS, blocks)
    fill_exposure(exposure, spec, elements, edge, porous)
    packed[links_at:panels_at] = links.view(np.uint8)
    packed[panels_at:] = panels.ravel().view(np.uint8)
    if spec.propulsion.turning_diameter_m:
        fit_rudder(packed, spec.propulsion.turning_diameter_m)
    return packed


def standing_share(packed: Bytes, stack_gone: Floats) -> Floats:
    """The share of each element of a packed ship that is still aboard, for pictures."""
    hull = layout.hull_record(packed)
    shapes = np.frombuffer(packed, layout.SHAPE_BLOCK, hull.block_count, layout.SHAPE_BLOCKS_OFFSET)
    left = (1 - stack_gone[shapes["stack"]]) * shapes["tier_count"] - shapes["tier"]
    return np.where(shapes["solidity"] > 0, left.clip(0, 1), 1.0).ravel()[: hull.element_count]
