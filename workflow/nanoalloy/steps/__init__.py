"""The steps, as pure functions: growth → profile → indices → mie."""
