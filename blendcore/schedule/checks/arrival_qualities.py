"""Arrivals, purchases and cargoes mix with a supply tank's stock before anything leaves it."""

from typing import NamedTuple

import numpy as np

from blendcore.schedule.amounts import Amounts
from blendcore.schedule.arrays import Arrays, once


class Origins(NamedTuple):
    """Properties of what the plant starts with, over (property, tank); of arrivals and purchases,
    over (property, tank, period); and of cargoes, over (property, order, period).

    Without the last two, all that enters a supply is like its opening stock.
    """

    opening: np.ndarray
    arrivals: np.ndarray | None = None
    cargoes: np.ndarray | None = None


@once
def varying(p: Arrays) -> np.ndarray:
    """Over tanks: a supply with an assay for some period or cargo."""
    assayed = p.by_tank(p.order_at, ~np.isnan(p.cargo_quality).all(axis=0)) > 0
    return p.is_supply & (assayed | ~np.isnan(p.arrival_quality).all(axis=(0, 2)))


def assays(p: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """The qualities of arrivals and of cargoes in each period, with the blanks filled."""
    given, own = p.arrival_quality, p.cargo_quality[..., None]
    arrivals = np.where(np.isnan(given), p.opening_quality[..., None], given)
    return arrivals, np.where(np.isnan(own), arrivals[:, p.order_at], own)


def in_supplies(p: Arrays, a: Amounts, origins: Origins) -> tuple[np.ndarray, np.ndarray]:
    """The supplies whose content changes, and that content over (period, supply, property)."""
    if origins.arrivals is None or origins.cargoes is None:
        return np.arange(0), np.empty(0)
    tanks = np.flatnonzero(varying(p))
    plain, served = (p.arrival + a.purchase)[tanks], a.served[:, None]
    cargoes = np.where(served > 0, served * origins.cargoes.transpose(1, 0, 2), 0.0)
    brought = np.where(plain > 0, plain * origins.arrivals[:, tanks], 0.0).T
    brought += p.by_tank(p.order_at, cargoes)[tanks].transpose(2, 0, 1)
    came = (plain + p.by_tank(p.order_at, a.served)[tanks]).T[..., None]
    held = np.maximum(a.start[tanks], 0.0).T[..., None]
    history, content = np.empty(brought.shape), origins.opening[:, tanks].T
    for t in range(len(p.periods)):
        mixed = (np.where(held[t] > 0, held[t] * content, 0.0) + brought[t]) / (held[t] + came[t])
        history[t] = content = np.where(came[t] > 0, mixed, content)
    return tanks, history
