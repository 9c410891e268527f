"""Results in, Plotly figures out. Titles state the finding, and all text passes through `escape`."""
