"""Caching, state and widgets of the dashboard. No other package imports Streamlit."""
