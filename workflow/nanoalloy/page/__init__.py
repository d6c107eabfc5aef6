"""The page of `nanoalloy open`. It knows no physics.

The browser holds the study as YAML text. `form` turns the text into fields, `changes` says what each control does to
it, and `preview` and `tasks` compute, each in a `worker`. The report's scripts draw what they give.
"""
