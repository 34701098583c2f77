"""Algorithms on directed graphs, which are given as a mapping from each node to its successors."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(starts: Iterable[T], successors: Mapping[T, Iterable[T]]) -> set[T]:
    """The start nodes and all that they lead to."""
    seen = set(starts)
    work = list(seen)
    while work:
        for node in successors.get(work.pop(), ()):
            if node not in seen:
                seen.add(node)
                work.append(node)
    return seen


def components(successors: Mapping[T, Iterable[T]]) -> list[list[T]]:
    """The strongly connected components (Tarjan), each after those that it leads to.

    Successors that are not keys are ignored. Members keep the order of the keys.
    """
    position = {node: index for index, node in enumerate(successors)}
    number: dict[T, int] = {}
    lowest: dict[T, int] = {}
    unplaced: list[T] = []
    path: list[tuple[T, Iterator[T], int]] = []
    found: list[list[T]] = []

    def enter(node: T) -> None:
        number[node] = lowest[node] = len(number)
        path.append((node, iter(successors[node]), len(unplaced)))
        unplaced.append(node)

    for root in successors:
        if root not in number:
            enter(root)
        while path:
            node, remaining, height = path[-1]
            for successor in remaining:
                if successor in position and successor not in number:
                    enter(successor)
                    break
                if successor in lowest:
                    lowest[node] = min(lowest[node], lowest[successor])
            else:
                path.pop()
                if lowest[node] < number[node]:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
                    continue
                found.append(sorted(unplaced[height:], key=position.__getitem__))
                del unplaced[height:]
                for member in found[-1]:
                    del lowest[member]
    return found
