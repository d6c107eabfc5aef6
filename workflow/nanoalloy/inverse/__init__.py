"""From an outcome back to a recipe: fits and designs."""
