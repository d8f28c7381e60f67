"""Turning whatever the user passes as a graph into a `Graph`."""

from typing import Any

from cutlab.core.graph import Graph


def read_graph(source: Any, *, weight: str | None = "weight") -> Graph:
    if not isinstance(source, Graph):
        raise TypeError("expected a Graph")
    return source if weight else Graph(source.labels, source.tails, source.heads)
