"""What can be said against a plan before it is solved."""

from collections.abc import Iterator

import numpy as np

from blendcore.explain.conflicts import conflicting_limits
from blendcore.explain.figures import by_end_of, during, figure, joined
from blendcore.explain.mixes import Mixes
from blendcore.explain.routes import Routes
from blendcore.instance.phrases import capitalised, place_text, quoted
from blendcore.instance.plant import Instance


def plain_causes(instance: Instance) -> list[str]:
    """Sentences that each prove a valid instance infeasible. Having none proves nothing."""
    return list(_Review(instance).causes()) or conflicting_limits(instance)


def warnings(instance: Instance) -> list[str]:
    """What is probably not meant, but does not by itself make the plan infeasible."""
    return list(_Review(instance).doubts())


def deliverable(instance: Instance, tank: int, period: int) -> float:
    """The most that a tank can have in a period, as the cause of a shortage puts it."""
    return [at_hand for at_hand, _ in _Review(instance).fullest(tank)][period]


class _Review:
    def __init__(self, plant: Instance) -> None:
        self.plant, self.routes = plant, Routes(plant)
        self.p, self.mixes = self.routes.p, Mixes(self.routes)
        p, routes = self.p, self.routes
        self.carries = routes.departure.max(axis=0, initial=-1) >= 0
        capacity = routes.capacity * ~self.mixes.off_spec
        # A fixed transfer that cannot run is a cause of its own, and not again at both its ends.
        capacity = np.maximum(capacity, routes.forced)
        self.least_in = p.by_tank(p.destination, routes.forced)
        self.least_out = p.by_tank(p.origin, routes.forced)
        most_in = np.minimum(p.by_tank(p.destination, capacity), p.max_inflow)
        most_out = np.minimum(p.by_tank(p.origin, capacity), p.max_outflow)
        self.most_in = np.maximum(most_in, self.least_in)
        self.most_out = np.maximum(most_out, self.least_out)

    def causes(self) -> Iterator[str]:
        yield from self._fixed_transfers()
        yield from self._fixed_at_tanks()
        p, tanks = self.p, range(len(self.p.tanks))
        for alone, together, group in (
            (self._shortage, self._too_little_material, p.is_demand),
            (self._overflow, self._too_little_room, p.is_supply),
        ):
            found = [alone(n) or (together(np.array([n])) if group[n] else None) for n in tanks]
            if not any(found) and group.sum() > 1:
                found = [together(np.flatnonzero(group))]
            yield from filter(None, found)

    def doubts(self) -> Iterator[str]:
        p = self.p
        for n, name in enumerate(map(quoted, p.tanks)):
            yield from self._shut_out(n)
            if self._shortage(n) or self._overflow(n):
                continue
            if p.is_demand[n]:
                yield from self._unserved(n)
            elif n not in p.origin:
                yield f"No connection leaves tank {name}, so nothing in it can be used."
            elif p.is_supply[n] and not self.routes.had[n, -1]:
                yield f"Tank {name} has no opening stock, arrivals or purchases, so it stays empty."
            elif not p.is_supply[n] and not p.opening[n] and n not in p.destination:
                yield f"Tank {name} is empty and no connection enters it, so it cannot be used."

    def _shut_out(self, tank: int) -> Iterator[str]:
        """Supplies that are connected to a product, but that the rule of each stream keeps out."""
        p, off_spec = self.p, self.mixes.off_spec
        entering = p.destination == tank
        if not p.is_demand[tank] or p.spec_on_mix[tank] or entering.sum() < 2:
            return
        never = self.carries.any(axis=1) & (off_spec | ~self.carries).all(axis=1)
        if names := [
            quoted(p.tanks[n]) for n in p.origin[entering & never & p.is_supply[p.origin]]
        ]:
            yield (
                f"{joined(names)} can never enter {quoted(p.tanks[tank])}, because each stream "
                'must meet its specs alone. If the streams mix on the way, set "Spec on mixture" '
                "for that tank, or lead them through a header."
            )

    def _unserved(self, tank: int) -> Iterator[str]:
        name, reached = quoted(self.p.tanks[tank]), self._reached(tank)
        refused = np.flatnonzero(reached & ~self._served(tank))
        # While the first material is still on its way, being off spec is no news.
        refused = (
            refused[refused > self._served(tank).argmax()] if self._served(tank).any() else refused
        )
        if not reached.any():
            yield f"Nothing can be delivered to tank {name}: {self._unreached(tank)}."
        elif refused.size:
            when = during(self.plant, refused) if self._served(tank).any() else ""
            reason = self._off_spec(tank, refused[-1])
            yield f"Nothing can be delivered to tank {name}{when}: {reason}."

    def _reached(self, tank: int) -> np.ndarray:
        return self.carries[self.p.destination == tank].any(axis=0)

    def _served(self, tank: int) -> np.ndarray:
        return (self.carries & ~self.mixes.off_spec)[self.p.destination == tank].any(axis=0)

    def _off_spec(self, tank: int, t: int) -> str:
        arcs = np.flatnonzero((self.p.destination == tank) & self.carries[:, t])
        return self.mixes.reason(arcs, t)

    def _unreached(self, tank: int) -> str:
        if tank not in self.p.destination:
            return "no connection enters it"
        if not self.routes.open_flow[self.p.destination == tank].any():
            return "every connection into it is closed"
        return "no material can reach it in time"

    def fullest(self, n: int) -> Iterator[tuple[float, float]]:
        """What a tank has at hand and what it needs in each period, if it is kept full."""
        r, stock = self.routes, self.p.opening[n]
        for t in range(len(self.p.periods)):
            at_hand = stock + r.most_received[n, t] + self.most_in[n, t]
            leaving = r.least_taken[n, t] + self.least_out[n, t]
            yield at_hand, leaving + r.floor[n, t]
            stock = min(max(at_hand - leaving, 0), r.room[n, t])

    def _shortage(self, n: int) -> str | None:
        for t, (at_hand, need) in enumerate(self.fullest(n)):
            if self.routes.exceeds(need, at_hand):
                return self._shortage_text(n, t, need, at_hand)
        return None

    def _shortage_text(self, n: int, t: int, need: float, at_hand: float) -> str:
        p, r = self.p, self.routes
        kept = "closing target" if r.floor[n, t] > p.min_level[n, t] else "min stock"
        uses = {
            "demand": r.least_taken[n, t],
            "fixed transfers": self.least_out[n, t],
            kept: r.floor[n, t],
        }
        purpose = joined([use for use, amount in uses.items() if amount > 0])
        start = (
            f"Tank {quoted(p.tanks[n])} needs {self._amount(need)} for its {purpose}"
            f"{during(self.plant, [t])}, but"
        )
        most = f"can have at most {self._amount(at_hand)}" if at_hand > 0 else "can have nothing"
        if p.is_supply[n]:
            return f"{start} {most} from its stock, arrivals and purchases."
        if not self._reached(n)[: t + 1].any():
            return f"{start} {most}: {self._unreached(n)}."
        if self._reached(n)[t] and not self._served(n)[t]:
            return f"{start} {most}: {self._off_spec(n, t)}."
        spec = " on spec" if self.mixes.off_spec[p.destination == n, : t + 1].any() else ""
        return (
            f"{start} {most}, given its stock and what the tanks and connections can bring{spec}."
        )

    def _overflow(self, n: int) -> str | None:
        """Keep the tank as empty as it can be, and see whether it still runs over."""
        p, r, stock = self.p, self.routes, self.p.opening[n]
        for t in range(len(p.periods)):
            at_hand = stock + r.least_received[n, t] + self.least_in[n, t]
            leaving = r.most_taken[n, t] + self.most_out[n, t]
            if r.exceeds(at_hand, leaving + r.room[n, t]):
                way_out = f"at most {self._amount(leaving)}" if leaving else "nothing"
                return (
                    f"Tank {quoted(p.tanks[n])} overflows{during(self.plant, [t])}: at least "
                    f"{self._amount(at_hand)} is in it or comes in, it holds "
                    f"{self._amount(r.room[n, t])}, and {way_out} can leave."
                )
            stock = max(at_hand - leaving, r.floor[n, t])
        return None

    def _too_little_material(self, tanks: np.ndarray) -> str | None:
        r = self.routes
        need = ((1 - 1e-9) * (r.least_taken.cumsum(axis=1) + r.floor) - self.p.opening[:, None])[
            tanks
        ]
        need, material = need.clip(0).sum(axis=0), r.material(tanks)
        for t in np.flatnonzero(r.exceeds(need, material))[:1]:
            who = f"Tank {quoted(self.p.tanks[tanks[0]])} needs"
            return (
                f"{who if len(tanks) == 1 else 'The demand tanks together need'} deliveries of "
                f"{self._amount(need[t])} {by_end_of(self.plant, t)}, but at most "
                f"{self._amount(material[t])} can have arrived by then."
            )
        return None

    def _too_little_room(self, tanks: np.ndarray) -> str | None:
        p, r = self.p, self.routes
        below = r.downstream(tanks)
        stock = p.opening[below].sum() + r.least_received[below].sum(axis=0).cumsum()
        room = (r.room + r.most_taken.cumsum(axis=1))[below].sum(axis=0)
        for t in np.flatnonzero(r.exceeds(stock, room))[:1]:
            whose = f"The supply in tank {quoted(p.tanks[tanks[0]])}"
            return (
                f"{whose if len(tanks) == 1 else 'The supply'} has nowhere to go: opening stocks "
                f"and arrivals come to {self._amount(stock[t])} {by_end_of(self.plant, t)}, but "
                f"the tanks and the demand within reach take at most {self._amount(room[t])}."
            )
        return None

    def _fixed_transfers(self) -> Iterator[str]:
        forced = self.routes.exceeds(self.routes.forced, 0.0)
        for arc, t in _first_periods(forced & (~self.carries | self.mixes.off_spec)):
            reason = f"tank {quoted(self.p.arcs[arc][0])} cannot hold anything by then"
            if self.carries[arc, t]:
                reason = self.mixes.reason(np.array([arc]), t)
            place = place_text(self.plant, ["arc"], [arc])
            yield f"The fixed transfer on {place}{during(self.plant, [t])} cannot run: {reason}."

    def _fixed_at_tanks(self) -> Iterator[str]:
        p, r = self.p, self.routes

        def sentence(n: int, t: int, what: str) -> str:
            return capitalised(f"tank {quoted(p.tanks[n])} {what}{during(self.plant, [t])}")

        for n, t in _first_periods((self.least_in > 0) & (self.least_out > 0) & r.waits[:, None]):
            start = sentence(n, t, "has fixed transfers both in and out")
            yield f"{start}, but it cannot be filled and drawn at once."
        for way, moved, pump in (
            ("inflow", self.least_in, p.max_inflow),
            ("outflow", self.least_out, p.max_outflow),
        ):
            for n, t in _first_periods(r.exceeds(moved, pump)):
                start = sentence(n, t, f"has fixed transfers of {self._amount(moved[n, t])}")
                yield f"{start}, more than its max {way} of {self._amount(pump[n, t])}."
        for n, t in _first_periods(r.exceeds(r.least_taken, r.most_taken)):
            start = sentence(n, t, f"has a fixed withdrawal of {self._amount(r.most_taken[n, t])}")
            yield f"{start}, less than its demand of {self._amount(r.least_taken[n, t])}."

    def _amount(self, amount: float) -> str:
        return figure(amount, self.p.amount_unit)


def _first_periods(broken: np.ndarray) -> list[tuple[int, int]]:
    return [(int(i), int(broken[i].argmax())) for i in np.flatnonzero(broken.any(axis=1))]
