"""How fast the dashboard answers, with many stored runs and a solve in progress.

Usage: python -m benchmarks.pages [--runs 1000] [--repeats 5] [--sample gasoline] [--solve-only]

Times are taken in Chromium, from a click to the end of the server's answer, and from a click to
the last chart being drawn. First, on an idle server, the tiny sample is solved from nothing, and
timed from the click on Solve until its finished run is on the page.
The exit status is 1 if a median answer takes over a second.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from blendcore.dashboard.navigation import PLACES
from blendcore.files.read import read
from blendcore.files.samples import samples
from blendcore.runs.queue import Queue
from blendcore.runs.records import Start, State
from blendcore.runs.store import Store
from blendcore.solve.driver import solve
from blendcore.solve.settings import Method, Settings
from tests.dashboard import harness

TARGET_SECONDS = 1.0
SCENARIOS = 50
READING_SECONDS = 5  # on the Solve page before each click, in which a spare worker gets ready
ENDLESS = Settings(method=Method.RMP, partitions=5, as_published=True, time_limit=3600)
TABS = {
    "Results": ("Tank levels", "Qualities", "Profit", "Recipes", "Giveaway", "Solver detail"),
    "Compare": ("Schedules", "Methods", "Assumptions", "Save and share"),
}
# Runs in the page, so that the time excludes Playwright's own round trips.
CLICK_AND_TIME = """async target => {
    const app = document.querySelector('[data-testid=stApp]');
    const start = performance.now();
    const title = target.textContent.trim();
    // A busy browser may never show the script as running, so the content is watched too.
    const arrived = () => {
        if (target.role !== 'tab') return title.endsWith(document.querySelector('h1')?.textContent);
        const open = document.querySelector('[role=tab][aria-selected=true]');
        const panel = document.getElementById(open.getAttribute('aria-controls'));
        return open.textContent.trim() === title && panel?.querySelector('.stElementContainer');
    };
    const answered = new Promise((done, fail) => {
        setTimeout(() => fail(new Error(`${title} did not answer.`)), 30000);
        const watch = new MutationObserver(() => {
            if (app.dataset.testScriptState === 'notRunning' && arrived()) {
                watch.disconnect();
                done(performance.now());
            }
        });
        watch.observe(app, {attributes: true, childList: true, characterData: true, subtree: true});
    });
    target.click();
    const answer = await answered;
    const undrawn = '.stVegaLiteChart:not(:has(svg, canvas)), .stSkeleton';
    do {
        await new Promise(requestAnimationFrame);
        if (performance.now() - start > 30000) throw new Error(`${title} was not drawn.`);
    } while (document.querySelector(undrawn));
    return [(answer - start) / 1000, (performance.now() - start) / 1000];
}"""
SOLVE_AND_TIME = """button => new Promise((done, fail) => {
    const start = performance.now();
    setTimeout(() => fail(new Error('The run did not finish.')), 120000);
    const watch = new MutationObserver(() => {
        const listed = document.querySelector('.st-key-recent')?.textContent ?? '';
        if (listed.includes('Finished')) {
            watch.disconnect();
            done((performance.now() - start) / 1000);
        }
    });
    watch.observe(document.body, {childList: true, characterData: true, subtree: true});
    button.click();
})"""
Times = dict[str, list[list[float]]]


def fill(store: Store, sample: str, count: int) -> None:
    """Copies of one real result, spread over scenarios, and a run that will not end in time."""
    paths = {each.key: each.path for each in samples()}
    plant = read(paths[sample])
    slow = store.scenarios.add("Slow", read(paths["larger"]))
    with Queue(store, own_only=True) as closed:
        pass
    closed.submit(slow.id, [ENDLESS])
    result = solve(plant, Settings(time_limit=60 if sample == "refinery" else 15))
    if result.schedule is None:
        sys.exit("The sample got no schedule, so there would be little to draw.")
    ids = [store.scenarios.add(f"Case {n + 1}", plant).id for n in range(SCENARIOS)]
    for n in range(count):
        settings = Settings(method=Method.RMP, partitions=1 + n // SCENARIOS)
        store.runs.add(ids[(n - count) % SCENARIOS], replace(result, settings=settings))


def time_solving(browser: Browser, home: Path, repeats: int) -> Times:
    """Each repeat has a scenario of its own, and starts from no earlier schedule."""
    store, plant = Store(home), read(next(each.path for each in samples() if each.key == "tiny"))
    seconds = []
    with harness.serving(home) as url:
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        for n in range(repeats):
            scenario = store.scenarios.add(f"Tiny {n + 1}", plant)
            page.goto(f"{url}/solve?scenario={scenario.id}&cold=true")
            harness.settle(page)
            time.sleep(READING_SECONDS)
            seconds.append(page.get_by_role("button", name="Solve").evaluate(SOLVE_AND_TIME))
        page.close()
    if {run.start for run in store.runs.find()} != {Start.COLD}:
        sys.exit("A run started from an earlier schedule, so its time says nothing.")
    return {"From Solve to the answer, tiny": [[each, each] for each in seconds]}


def time_busy_server(browser: Browser, home: Path, args: argparse.Namespace) -> Times:
    store = Store(home)
    fill(store, args.sample, args.runs)
    with harness.serving(home) as url:
        while store.runs.get(1).state.active and store.runs.get(1).bound is None:
            time.sleep(0.5)
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.goto(f"{url}/instance")
        harness.settle(page)
        times = time_pages(page, args.repeats)
        if store.runs.get(1).state != State.RUNNING:
            sys.exit("The solve ended before the pages were timed.")
    return times


def time_pages(page: Page, repeats: int) -> Times:
    times: Times = defaultdict(list)

    def click(name: str, target: Locator) -> None:
        times[name].append(target.evaluate(CLICK_AND_TIME))

    titles = [place.title for place in PLACES.values() if place.section]
    for _ in range(repeats):
        for title in [*titles[1:], titles[0]]:
            click(title, page.get_by_test_id("stSidebar").get_by_role("link", name=title))
            for tab in TABS.get(title, ()):
                click(f"{title}: {tab}", page.get_by_role("tab", name=tab))
            if page.locator(".bc-bad").count():
                sys.exit(f"{title} failed.")
    return times


def report(times: Times) -> bool:
    print("| Page | Answer, median (s) | Answer, slowest (s) | With charts drawn, median (s) |")
    print("|---|--:|--:|--:|")
    medians = []
    for name, pairs in times.items():
        answers, drawn = zip(*pairs, strict=True)
        medians.append(statistics.median(answers))
        print(
            f"| {name} | {medians[-1]:.2f} | {max(answers):.2f} | {statistics.median(drawn):.2f} |"
        )
    return max(medians) <= TARGET_SECONDS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--sample", choices=[each.key for each in samples()], default="gasoline")
    parser.add_argument("--solve-only", action="store_true", help="time only the tiny solve")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home, sync_playwright() as p:
        chromium = harness.find_chromium(p)
        if chromium is None:
            sys.exit("No Chromium: put it on PATH, or its path in BLENDCORE_CHROMIUM.")
        with harness.start_chromium(p, chromium) as browser:
            times = time_solving(browser, Path(home, "idle"), args.repeats)
            if not args.solve_only:
                times |= time_busy_server(browser, Path(home, "busy"), args)
    return 0 if report(times) else 1


if __name__ == "__main__":
    sys.exit(main())
