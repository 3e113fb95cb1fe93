"""The runs of a sweep help each other: each keeps the best of its neighbours' schedules."""

from blendcore.runs.lending import loan, suits, with_schedule
from blendcore.runs.records import Run
from blendcore.runs.store import Store

# On each side. A schedule travels on for as long as it is kept, so a long sweep needs no more.
REACH = 12


def neighbours(store: Store, run: Run, having: str = "profit") -> list[Run]:
    """The nearest runs of its sweep that have that figure, nearest first.

    They are of its own method only, so that a sweep of several methods still compares them.
    """
    if run.sweep_id is None:
        return []
    query = f"""SELECT id FROM runs WHERE sweep_id = ?1 AND method = ?2 AND NOT imported
        AND state != 'withdrawn'
        AND (id = ?3 OR {having} IS NOT NULL) ORDER BY iif(typeof(point) = 'text', 0, point), id"""
    ids = [row["id"] for row in store.database.rows(query, run.sweep_id, run.method, run.id)]
    if run.id not in ids:
        return []
    here = ids.index(run.id)
    near = sorted(range(len(ids)), key=lambda at: abs(at - here))[1:]
    return store.runs.many(ids[at] for at in near if abs(at - here) <= REACH)


def exchange(store: Store, run_id: int) -> None:
    """Give the run the best of its neighbours' schedules, and then offer its own to them.

    Of two runs that end together, at least one sees the other: each is recorded before it looks.
    """
    for run in store.runs.many([run_id]):
        for other in neighbours(store, run):
            _lend(store, other.id, run.id)
    lenders = [run_id]
    while lenders:
        for lender in store.runs.many([lenders.pop()]):
            others = neighbours(store, lender, having="status")
            kept = [other.id for other in others if _lend(store, lender.id, other.id)]
            lenders += [taker for taker in kept if taker not in lenders]


def _lend(store: Store, lender_id: int, taker_id: int) -> bool:
    """The replay is done outside the transaction, in which the store is closed to other writers."""
    with store.database.transaction(write=False):
        pair = store.runs.many([lender_id, taker_id])
        if len(pair) < 2 or (theirs := store.runs.result(lender_id)) is None:
            return False
        plant = store.runs.instance(taker_id)
    if theirs.schedule is None:
        return False
    offer = loan(pair[0], theirs.instance, theirs.schedule, plant)
    if offer.profit is None or (pair[1].profit is not None and offer.profit <= pair[1].profit):
        return False
    with store.database.transaction():
        mine = store.runs.result(taker_id) if store.runs.many([taker_id]) else None
        if mine is None or not suits(offer, mine):
            return False
        better = with_schedule(mine, offer.schedule, offer.profit)
        store.runs.record(taker_id, result=better.to_dict())
        store.database.update("runs", taker_id, source=pair[0].uid, source_profit=offer.profit)
    return True
