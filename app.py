"""The dashboard: `streamlit run app.py`, or `fofcore app`."""

from fofcore.dashboard import shell

shell.run()
