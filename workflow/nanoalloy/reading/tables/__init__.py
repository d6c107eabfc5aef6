"""From a file to its tables, whatever they hold.

`sections` gives a file's rows of `cells`, with `binary` for workbooks. Among the rows, `blocks` finds those of numbers,
and `headers` what names their columns. `parsing` takes these steps, and gives each `table.Table`. A table of `recipes`
may hold words, and is found by its header instead.
"""
