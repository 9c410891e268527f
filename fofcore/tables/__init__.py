"""Reading people's CSV, Excel and Parquet files: one reader, and a small schema per kind."""
