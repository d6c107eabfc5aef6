from nanoalloy.figures.descriptions import case_labels, clear_core, described_rows, spoken_keys, titled  # noqa: F401
