"""Walking an array of any shape in runs of consecutive elements."""

import math
from collections.abc import Iterator, Sequence


def slabs(shape: Sequence[int], start: int, stop: int) -> Iterator[tuple[range, ...]]:
    """A few boxes that cover elements `start` to `stop` of a C-ordered array, in order."""
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    while start < stop:
        axis = next(a for a, s in enumerate(strides) if start % s == 0 and s <= stop - start)
        corner = [start // stride % size for stride, size in zip(strides, shape, strict=True)]
        count = min((stop - start) // strides[axis], shape[axis] - corner[axis])
        yield (
            *(range(place, place + 1) for place in corner[:axis]),
            range(corner[axis], corner[axis] + count),
            *map(range, shape[axis + 1 :]),
        )
        start += count * strides[axis]


def chunks(shape: Sequence[int], most: int) -> Iterator[tuple[slice, ...]]:
    """Boxes of at most `most` elements that cover a whole array, in order."""
    total = math.prod(shape)
    strides = (math.prod(shape[axis:]) for axis in range(len(shape) + 1))
    stride = next(stride for stride in strides if stride <= most)
    step = most // stride * stride
    for start in range(0, total, step):
        for box in slabs(shape, start, min(start + step, total)):
            yield tuple(slice(side.start, side.stop) for side in box)
