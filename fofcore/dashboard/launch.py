"""Streamlit's own command line, and beside it a thread that gets ready for the first visitor."""

import importlib
import runpy
import threading
import time

import streamlit as st

_LOOK_EVERY_SECONDS = 0.1


def _warm_up() -> None:
    # Caches that are made before the server would not be the server's.
    while not st.runtime.exists():
        time.sleep(_LOOK_EVERY_SECONDS)
    updates = importlib.import_module("fofcore.dashboard.updates")
    updates.for_good("fofcore.dashboard.shell").warm_up()


if __name__ == "__main__":
    threading.Thread(target=_warm_up, name="fofcore warm-up", daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__", alter_sys=True)
