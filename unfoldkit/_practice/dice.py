"""Random draws that no release of Python or NumPy will change."""

import random
from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")


class Dice:
    """Draws by ``random.random`` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed).random

    def some(self, items: Iterable[Item], count: int) -> list[Item]:
        """Draw without replacement."""
        left = list(items)
        return [left.pop(int(self._random() * len(left))) for _ in range(count)]

    def one(self, items: Iterable[Item]) -> Item:
        """Draw one of the items."""
        return self.some(items, 1)[0]

    def whole(self, low: int, high: int, count: int) -> list[int]:
        """Draw whole numbers from `low` to `high`, both included, with replacement."""
        return [self.one(range(low, high + 1)) for _ in range(count)]
