"""Twenty planners make 2,000 edits at once, over two server processes."""

import json
import threading
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from app.store.editing import Address
from tests.support.office import add_accounts
from tests.support.pages import save
from tests.support.planners import Typist, shared_plan, stored

PLANNERS, EDITS = 20, 100


def test_each_edit_is_stored_or_answered_as_a_conflict(database, database_url, serve):
    names = [f"planner {n}" for n in range(PLANNERS)]
    add_accounts(database, *((name, "planner") for name in names))
    plan = shared_plan(database, 12)
    home = f"/projects/{plan.project.id}"
    servers = [serve(database_url) for _ in range(2)]
    clients = [Typist(servers[n % 2], name) for n, name in enumerate(names)]
    together = threading.Barrier(PLANNERS)

    def work(n):
        """Ten have a section each; five at a time, on both servers, share one field."""
        entry = plan.sections[n if n < 10 else 10 + (n - 10) // 5]
        address = str(Address("section", entry.section.id, "room"))
        seen, revision, answers = "", 1, []
        together.wait(60)
        with closing(clients[n]) as client:
            for count in range(EDITS):
                tail = "save" if count % 20 else f"sections/{entry.section.id}/step/1"
                value = f"{n}/{count}"
                edits = {address: (seen, value)}
                status, state = save(client, f"{home}/{tail}", edits, revision=revision)
                assert status in (200, 409)
                answers.append((status, (address, names[n], seen, value)))
                now = (
                    state["saved"][address]
                    if status == 200
                    else state["conflicts"][address]["seen"]
                )
                assert (json.loads(now) == value) == (status == 200)
                seen, revision = json.loads(now), state["revision"]
        return answers

    with ThreadPoolExecutor(PLANNERS) as pool:
        answers = list(pool.map(work, range(PLANNERS)))

    assert Counter(status for own in answers[:10] for status, _ in own) == {200: 1000}
    shared = Counter(status for own in answers[10:] for status, _ in own)
    assert shared.total() == 1000 and shared[200] > 0 and shared[409] > 0

    tree, entries = stored(database, plan.project.id)
    acknowledged = [edit for own in answers for status, edit in own if status == 200]
    assert sorted((str(e.address), e.author, e.old, e.new) for e in entries) == sorted(acknowledged)
    assert [entry.revision for entry in entries] == list(range(2, tree.revision + 1))
    latest = defaultdict(str)
    for entry in entries:
        assert entry.old == latest[entry.part_id]
        latest[entry.part_id] = entry.new
    assert latest == {s.section.id: s.section.room for s in tree.plan().sections}
