"""What the steps give. Apart from the steps, so that tables are made without loading those."""
