"""Results in, Plotly figures out. Titles state the finding; all text is escaped."""
