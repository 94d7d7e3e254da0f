"""The queue and the workers.

    queue = open_queue(config)                                      # queue.store is the Store
    run = queue.submit(project_id, request, user=, follow_ups=)     # a click: overtakes batches
    runs = queue.submit_many(project_id, requests, user=, follow_ups=)
    run = queue.submit_follow_up(run_id, kind, options, user=)
    runs = queue.submit_on_visit(run_id, kinds, user=)              # between clicks and batches
    run = queue.run_again(run_id, user=)
    runs = queue.update(project_id, run_ids=None, user=)            # outdated runs, on today's records
    queue.cancel(*run_ids) / queue.cancel_all(project_id)

Asking again for the same thing on the same records and version returns the stored run; one that failed or
was cancelled is queued again. Read runs and their progress through `queue.store.runs`.

The row in the store is the truth. Huey carries only ids, and one that is lost is sent again.
"""

from hydrodash.jobs.queue import Queue, open_queue

__all__ = ["Queue", "open_queue"]
