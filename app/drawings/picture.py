"""Assisted tracing: one click on a picture of a plan proposes the outline of the room round it."""

import io
import math
import threading

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, JpegImagePlugin, PngImagePlugin
from scipy import ndimage
from shapely.affinity import rotate
from skimage.measure import find_contours

from app.drawings.linework.geometry import grown, polygons
from app.model.errors import InputError
from app.model.shapes import Point

Mask = NDArray[np.bool_]

_MOST_PIXELS = 4000**2
_CELL = 0.03
"""Metres. Every picture is resampled to this, so the work does not grow with its size."""
_REACHES = (7.0, 18.0)
"""How far from the click to look, the quicker first."""
_HALF_DOORS = (0.12, 0.3, 0.5, 0.7, 0.95)
_WIDEST_FURNITURE = 1.3
_SMALLEST_ROOM = 0.5
_DRAW_IT = "Click on clear floor inside the room, or draw its outline by hand."
_decoding = threading.Lock()


def outline_at(image: bytes, x: float, y: float, metres_per_pixel: float) -> tuple[Point, ...]:
    """`image` is a stored PNG or JPEG. The click and the outline are in its pixels."""
    if not 1e-4 <= metres_per_pixel <= 0.5:
        raise InputError(
            "Picture", "At this scale no room can be made out.", "Set the picture's scale first."
        )
    for reach, (corner, ink) in zip(_REACHES, _windows(image, x, y, metres_per_pixel), strict=True):
        click = np.array([x, y]) * metres_per_pixel - corner
        if (room := _room(ink, click)) is not None and room.area < 2 * reach**2:
            ring = (shapely.get_coordinates(room.exterior)[:-1] + corner) / metres_per_pixel
            return tuple((round(across, 1), round(down, 1)) for across, down in ring.tolist())
    raise InputError("Picture", "No walls close round that point.", _DRAW_IT)


def _windows(image: bytes, x: float, y: float, scale: float) -> list[tuple[NDArray[np.float64], Mask]]:
    """For each reach, the top left corner in metres, and the ink."""
    reader = PngImagePlugin.PngImageFile if image.startswith(b"\x89PNG") else JpegImagePlugin.JpegImageFile
    try:
        with _decoding, reader(io.BytesIO(image)) as opened:
            if opened.width * opened.height > _MOST_PIXELS:
                raise InputError(
                    "Picture", "It is too large to trace.", "Upload it again as a floor's picture."
                )
            grey = opened.convert("L")
    except InputError:
        raise
    except Exception as error:  # Pillow reports damage by a dozen unrelated classes.
        raise InputError("Picture", "The picture is damaged or cut short.", "Upload it again.") from error
    if not (0 <= x < grey.width and 0 <= y < grey.height):
        raise InputError("Picture", "That point is not on the picture.", _DRAW_IT)
    windows = []
    for reach in np.array(_REACHES) / scale:
        box = (max(x - reach, 0), max(y - reach, 0), min(x + reach, grey.width), min(y + reach, grey.height))
        size = (math.ceil((box[2] - box[0]) * scale / _CELL), math.ceil((box[3] - box[1]) * scale / _CELL))
        shades = np.asarray(grey.resize(size, Image.Resampling.BILINEAR, box))
        paper = np.median(shades[::4, ::4])
        windows.append(
            (np.array(box[:2]) * scale, shades < 0.8 * paper if paper > 100 else shades > paper + 50)
        )
    return windows


def _room(ink: Mask, click: NDArray[np.float64]) -> shapely.Polygon | None:
    ink = _longer_than(ink, 1.5)
    clear = ndimage.distance_transform_edt(~ink) * _CELL
    walls = _longer_than(_heavy(ink, clear), 1.0)
    for half_door in _HALF_DOORS:
        core = _core(clear, walls, half_door, click)
        if core is None or (half_door < _HALF_DOORS[-1] and _joins_rooms(core, clear)):
            continue
        floor = (ndimage.distance_transform_edt(~core) * _CELL <= half_door + _CELL) & ~ink
        return _outline(_over_furniture(floor, ink, clear, walls), clear)
    return None


def _longer_than(ink: Mask, metres: float) -> Mask:
    """Drops letters and furniture that stand free."""
    labels, _ = ndimage.label(ink, np.ones((3, 3)))
    sizes = [
        max(rows.stop - rows.start, columns.stop - columns.start)
        for rows, columns in ndimage.find_objects(labels)
    ]
    return np.array([False, *(size * _CELL > metres for size in sizes)])[labels]


def _heavy(ink: Mask, clear: NDArray[np.float64]) -> Mask:
    """Thick lines, with the hatching or the slit between two lines filled in."""
    labels, count = ndimage.label(~ink)
    is_open = np.zeros(count + 1, dtype=bool)
    is_open[labels[clear > 0.07]] = True
    return np.asarray(ndimage.binary_opening(~is_open[labels], np.ones((4, 4), dtype=bool)))


def _core(
    clear: NDArray[np.float64], walls: Mask, half_door: float, click: NDArray[np.float64]
) -> Mask | None:
    """Where a disc too wide for the doors can slide, near the click. None if it slides out of sight."""
    labels, _ = ndimage.label(clear > half_door)
    row, column = (min(int(at / _CELL), size - 1) for at, size in zip(click[::-1], clear.shape, strict=True))
    near = np.zeros_like(walls)
    near[row, column] = True
    if walls[row, column]:
        near = ndimage.binary_dilation(near, iterations=4)
    near = ndimage.binary_dilation(near, iterations=int(1.2 / _CELL), mask=~walls)
    own = labels[row, column]
    if not own or clear[labels == own].max() < 0.45:
        nearby_labels = labels[near & (labels > 0)]
        if not len(nearby_labels):
            return None
        own = np.bincount(nearby_labels).argmax()
    core: Mask = labels == own
    return None if core[[0, -1]].any() or core[:, [0, -1]].any() else core


def _joins_rooms(core: Mask, clear: NDArray[np.float64]) -> bool:
    """It has slipped through a door if it holds two wide places with a narrow one between them."""
    labels, count = ndimage.label(core & (clear > 0.72))
    wide = [n for n in range(1, count + 1) if (labels == n).sum() * _CELL**2 > 0.25]
    return len(wide) > 1


def _over_furniture(floor: Mask, ink: Mask, clear: NDArray[np.float64], walls: Mask) -> Mask:
    """Spreads over thin lines as far as the walls, but not into another wide place, such as past a door."""
    labels, count = ndimage.label(~ink & ~floor)
    is_wide = np.zeros(count + 1, dtype=bool)
    is_wide[labels[clear > _WIDEST_FURNITURE / 2]] = True
    is_wide[np.concatenate([labels[[0, -1]].ravel(), labels[:, [0, -1]].ravel()])] = True
    is_wide[0] = False
    barred = walls | ndimage.binary_dilation(is_wide[labels], iterations=2)
    spread: Mask = ndimage.binary_dilation(floor, iterations=int(3 / _CELL), mask=~barred)
    by_wall = ndimage.binary_dilation(walls, iterations=2)

    def walled(area: Mask) -> float:
        return float(by_wall[area & ~ndimage.binary_erosion(area)].mean())

    # Where walls are single thin lines, spreading would swallow the small rooms next door.
    return spread if walled(spread) > max(0.4, walled(floor)) else floor


def _outline(floor: Mask, clear: NDArray[np.float64]) -> shapely.Polygon | None:
    """The plainest shape that holds the floor, takes in no other room, and leaves out the doors' swings."""
    contour = max(find_contours(np.pad(floor, 1), 0.5), key=len)
    traced = shapely.Polygon((contour[:, ::-1] - 0.5) * _CELL).buffer(0).simplify(_CELL)
    seen = _largest(traced.buffer(-0.12).buffer(0.12 + _CELL / 2, join_style="mitre"))
    if seen is None or seen.area < _SMALLEST_ROOM:
        return None
    rows, columns = np.nonzero(((clear > 0.3) & ~ndimage.binary_fill_holes(floor))[::3, ::3])
    elsewhere = shapely.multipoints(np.column_stack([columns, rows]) * 3 * _CELL)
    for shape, least in ((_fitted_box(seen), 0.82), (seen.convex_hull, 0.62)):
        overlap = shape.intersection(seen).area / shape.union(seen).area
        if overlap > least and shapely.get_num_geometries(shape.intersection(elsewhere)) < 20:
            return _largest(shape.simplify(0.12))
    return _largest(shapely.simplify(grown(grown(seen.simplify(0.1), 0.5), -0.5), 0.12))


def _fitted_box(floor: shapely.Polygon) -> shapely.Polygon:
    """The rectangle round the floor, with each side drawn in past doorways and swings."""
    first, second = shapely.get_coordinates(shapely.oriented_envelope(floor))[:2]
    degrees = math.degrees(math.atan2(*(second - first)[::-1]))
    upright = rotate(floor, -degrees, origin=(0, 0))
    left, top, right, bottom = upright.bounds
    across, down = np.arange(left, right + _CELL, _CELL), np.arange(top, bottom + _CELL, _CELL)
    inside = shapely.contains_xy(upright, across[None, :], down[:, None])
    columns, rows = inside.sum(axis=0), inside.sum(axis=1)
    across, down = across[columns >= 0.35 * columns.max()], down[rows >= 0.35 * rows.max()]
    box = shapely.box(across[0] - _CELL, down[0] - _CELL, across[-1] + _CELL, down[-1] + _CELL)
    return shapely.Polygon(rotate(box, degrees, origin=(0, 0)))


def _largest(shape: shapely.Geometry) -> shapely.Polygon | None:
    return max(polygons(shape), key=lambda part: part.area, default=None)
