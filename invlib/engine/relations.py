"""Small directed graphs: reachability, strong components and a bipartite matching.

A model has a few dozen nodes at most, and `scipy.sparse.csgraph` takes longer to import than a
solve does.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
Other = TypeVar("Other", bound=Hashable)


def reach(starts: Iterable[Node], edges: Mapping[Node, Iterable[Node]]) -> set[Node]:
    """Return the starts, and all that can be reached from them."""
    seen, waiting = set[Node](), list(starts)
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            waiting += edges.get(node, ())
    return seen


def components(edges: Mapping[Node, Iterable[Node]]) -> list[list[Node]]:
    """Return the groups of nodes that reach each other, each after all that it reaches.

    >>> components({"a": "b", "b": "c", "c": "b"})
    [['b', 'c'], ['a']]
    """
    groups: dict[frozenset[Node], list[Node]] = {}
    for node in edges:
        groups.setdefault(frozenset(reach([node], edges)), []).append(node)
    return [groups[reached] for reached in sorted(groups, key=len)]


def matching(choices: Mapping[Node, Collection[Other]]) -> dict[Other, Node]:
    """Give as many nodes as possible one of their choices each, by augmenting paths.

    >>> matching({1: "ab", 2: "a"})
    {'a': 2, 'b': 1}
    """
    owners: dict[Other, Node] = {}

    def augment(node: Node, tried: set[Other]) -> bool:
        for choice in choices[node]:
            if choice not in tried:
                tried.add(choice)
                if choice not in owners or augment(owners[choice], tried):
                    owners[choice] = node
                    return True
        return False

    for node in choices:
        augment(node, set())
    return owners
