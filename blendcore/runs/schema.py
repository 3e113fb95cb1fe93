"""The tables of the store. Step n of `MIGRATIONS` takes format version n to n + 1.

A released step is never edited: append a new one.
"""

_FIRST = (
    """CREATE TABLE instances (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        digest TEXT NOT NULL UNIQUE,
        currency TEXT NOT NULL,
        content TEXT NOT NULL
    )""",
    """CREATE TABLE scenarios (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        uid TEXT NOT NULL UNIQUE,
        name TEXT NOT NULL UNIQUE,
        notes TEXT NOT NULL,
        instance_id INTEGER NOT NULL REFERENCES instances,
        parent_id INTEGER REFERENCES scenarios ON DELETE SET NULL,
        parent_name TEXT NOT NULL,
        origin_id INTEGER REFERENCES instances,
        created REAL NOT NULL
    )""",
    """CREATE TABLE sweeps (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        uid TEXT NOT NULL UNIQUE,
        title TEXT NOT NULL,
        axis TEXT NOT NULL,
        created REAL NOT NULL
    )""",
    # Only short columns, so that listing never reads a schedule. `point` has no type: it is a
    # number or a scenario's name.
    """CREATE TABLE runs (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        uid TEXT NOT NULL UNIQUE,
        name TEXT NOT NULL DEFAULT '',
        notes TEXT NOT NULL DEFAULT '',
        scenario_id INTEGER REFERENCES scenarios ON DELETE SET NULL,
        scenario TEXT NOT NULL,
        instance_id INTEGER NOT NULL REFERENCES instances,
        settings TEXT NOT NULL,
        method TEXT NOT NULL,
        sweep_id INTEGER REFERENCES sweeps,
        point,
        state TEXT NOT NULL,
        status TEXT,
        bound REAL,
        profit REAL,
        seconds REAL NOT NULL DEFAULT 0,
        message TEXT NOT NULL DEFAULT '',
        imported INTEGER NOT NULL DEFAULT 0,
        cancelling INTEGER NOT NULL DEFAULT 0,
        scheduler TEXT NOT NULL DEFAULT '',
        owner TEXT,
        threads INTEGER NOT NULL DEFAULT 0,
        created REAL NOT NULL,
        started REAL,
        finished REAL
    )""",
    "CREATE INDEX runs_by_state ON runs (state)",
    "CREATE INDEX runs_by_instance ON runs (instance_id)",
    """CREATE TABLE outcomes (
        run_id INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
        versions TEXT,
        result TEXT,
        remedies TEXT
    )""",
    """CREATE TABLE comparisons (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        uid TEXT NOT NULL UNIQUE,
        title TEXT NOT NULL,
        notes TEXT NOT NULL,
        token TEXT UNIQUE,
        created REAL NOT NULL
    )""",
    """CREATE TABLE compared (
        comparison_id INTEGER NOT NULL REFERENCES comparisons ON DELETE CASCADE,
        run_id INTEGER NOT NULL REFERENCES runs,
        position INTEGER NOT NULL,
        PRIMARY KEY (comparison_id, run_id)
    )""",
)

# `source` is the `uid` of the run whose schedule this one started from, or took. It took it if it
# still earns `source_profit`. A schedule is `unchecked` until today's replay has seen it.
_SECOND = (
    "ALTER TABLE runs ADD COLUMN start TEXT NOT NULL DEFAULT 'cold'",
    "ALTER TABLE runs ADD COLUMN source TEXT",
    "ALTER TABLE runs ADD COLUMN source_profit REAL",
    "ALTER TABLE runs ADD COLUMN earlier_release INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE runs ADD COLUMN unchecked INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE outcomes ADD COLUMN starts TEXT",
    "ALTER TABLE outcomes ADD COLUMN withdrawn TEXT",
    "CREATE INDEX runs_by_sweep ON runs (sweep_id)",
    "UPDATE runs SET earlier_release = TRUE WHERE state != 'queued'",
    "UPDATE runs SET unchecked = TRUE WHERE profit IS NOT NULL",
)

MIGRATIONS: tuple[tuple[str, ...], ...] = (_FIRST, _SECOND)
