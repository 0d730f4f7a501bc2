# Snakemake's rate limit leaves a timer for each job, and Python waits for them all before it exits.
# With the long span of profiles/default, that would be minutes after the work is done.

import threading


def cancel_timers_after_the_run():
    threading.main_thread().join()
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


threading.Thread(target=cancel_timers_after_the_run, daemon=True).start()
