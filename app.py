"""The dashboard: `streamlit run app.py`, or `fofcore app`."""

from fofcore.dashboard import updates

updates.current("fofcore.dashboard.waking").run()
