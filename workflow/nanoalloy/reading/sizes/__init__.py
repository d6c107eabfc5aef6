"""Measured sizes: a list of particles, or a histogram.

`reshaping` finds the table and gives it a row for each particle or bin. By the columns' `headings` and their values,
`selection` chooses the sizes and their counts. `radii` turns those into nm, and asks whether they can be sizes.
"""
